"""Takes our own bytes out of what an echoing RS-485 adapter returns."""


class EchoFilter:
    def __init__(self) -> None:
        self._expected = b""
        self._held = b""
        self._seen = False
        # Until a request has been answered without an echo, the echo may stand anywhere, such as
        # behind a tag frame. After that, equal bytes inside a frame are more likely to be data.
        self._anywhere = True

    @property
    def holding(self) -> bool:
        return bool(self._held)

    def expect(self, sent: bytes) -> None:
        self._expected, self._seen = sent, False

    def answered(self) -> None:
        """The reply has come, so an echo that is still missing will not."""
        self._expected, self._anywhere = b"", self._seen

    def split(self, data: bytes) -> tuple[bytes, bytes, bytes]:
        """The bytes before the echo, the echo, and those after it. Holds what may become one."""
        data, self._held = self._held + data, b""
        if not (expected := self._expected):
            return data, b"", b""
        before, echo, after = data.partition(expected)
        if echo and (self._anywhere or not before):
            self._expected, self._seen = b"", True
            return before, echo, after
        starts = range(max(len(data) - len(expected), 0), len(data)) if self._anywhere else (0,)
        for start in starts:
            if expected.startswith(data[start:]):
                self._held = data[start:]
                return data[:start], b"", b""
        if not self._anywhere:
            self._expected = b""
        return data, b"", b""

    def release(self) -> bytes:
        held, self._held = self._held, b""
        return held
