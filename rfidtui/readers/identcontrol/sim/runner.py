"""Runs the commands of one simulated channel: once, or for as long as they stand."""

from collections.abc import Callable
from typing import NamedTuple

from rfidtui.core.operations import Request
from rfidtui.readers.identcontrol.operations import TAG_ACTIONS, action_of
from rfidtui.readers.identcontrol.sim.head import SimHead, Status
from rfidtui.readers.identcontrol.status import END, NO_TAG, OK, SIGNAL
from rfidtui.sim.tags import SimTag


class Answer(NamedTuple):
    """One reply, before a wire form frames it."""

    request: Request | None
    channel: int
    status: int
    data: bytes = b""


class Runner:
    def __init__(
        self, number: int, head: SimHead, emit: Callable[[Answer], None], multi_frame: bool = False
    ) -> None:
        self.number = number
        self.head = head
        self.standing: Request | None = None
        self._emit = emit
        self._has_multi_frame = multi_frame  # the wire form has such replies
        self._seen: list[SimTag] | None = None

    def start(self, request: Request) -> None:
        """Any command ends the one before."""
        self.standing = self._seen = None
        action = action_of(request.operation)
        try:
            if action not in TAG_ACTIONS:
                self._answer(request, OK, self.head.configure(action, request.args))
                return
            self.head.check(action, request.args)
        except Status as refusal:
            self._answer(request, refusal.status)
            return
        if request.operation.standing:
            self.standing = request
            self.poll()
        elif self._multi or action == "IV":
            found = [tag for tag in self.head.visible() if self._access(request, tag)]
            self._answer(request, END, b"%04d" % len(found))
        else:
            self._access_single(request, self.head.visible(), quiet=False)

    def poll(self) -> None:
        """Report what has changed in the field."""
        request = self.standing
        if request is None or (tags := self.head.visible()) == self._seen:
            return
        before, self._seen = self._seen, tags
        manner = request.code[0]  # enhanced; on INTERBUS also auto and buffered
        if not self._multi:
            if self._access_single(request, tags, quiet=manner != "E") and manner == "A":
                self.standing = None
            return
        if before is None and not tags:
            self._answer(request, NO_TAG)
        for tag in before or ():
            if tag not in tags:
                self._answer(request, NO_TAG, _counted(tag.uid))
        for tag in tags:
            if tag not in (before or ()):
                self._access(request, tag)

    @property
    def _multi(self) -> bool:
        return self._has_multi_frame and self.head.multi_frame

    def _access_single(self, request: Request, tags: list[SimTag], *, quiet: bool) -> bool:
        try:
            if len(tags) != 1:
                raise Status(self.head.crowded if tags else NO_TAG)
            data = self.head.access(action_of(request.operation), request.args, tags[0])
        except Status as refusal:
            if not (quiet and refusal.status == NO_TAG):
                self._answer(request, refusal.status)
            return False
        self._answer(request, OK, data)
        return True

    def _access(self, request: Request, tag: SimTag) -> bool:
        """One tag of a multi-frame answer. One that refuses is left out."""
        action = action_of(request.operation)
        try:
            data = self.head.access(action, request.args, tag)
        except Status:
            return False
        if action != "IV":
            data = _counted(tag.uid) + (_counted(data) if data and action != "SF" else b"")
        self._answer(request, OK, data)
        if self.head.reports_signal and action != "IV":
            self._answer(request, SIGNAL, bytes([1, tag.rssi]))
        return True

    def _answer(self, request: Request, status: int, data: bytes = b"") -> None:
        self._emit(Answer(request, self.number, status, data))


def _counted(data: bytes) -> bytes:
    return len(data).to_bytes(2) + data
