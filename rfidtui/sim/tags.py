"""Simulated tags that more than one family reads."""

from dataclasses import dataclass, field

from rfidtui.chips import ipc03
from rfidtui.chips.chip import Chip


@dataclass(eq=False)
class SimTag:
    chip: Chip
    uid: bytes
    memory: bytearray = field(default_factory=bytearray)  # the whole map; padded with zeros
    locked: set[int] = field(default_factory=set)  # blocks
    afi: int = 0
    dsfid: int = 0
    rssi: int = 82

    def __post_init__(self) -> None:
        self.memory = bytearray(self.memory).ljust(
            self.chip.block_count * self.chip.block_size, b"\0"
        )

    @property
    def user_data(self) -> bytes:
        return self.read(self.chip.user_blocks)

    def read(self, blocks: range) -> bytes:
        size = self.chip.block_size
        return bytes(self.memory[blocks.start * size : blocks.stop * size])

    def write(self, first: int, data: bytes) -> None:
        """Store whole blocks. Whether that is allowed is for the reader's simulator to judge."""
        start = first * self.chip.block_size
        assert start + len(data) <= len(self.memory)
        self.memory[start : start + len(data)] = data


class Ipc03Tag(SimTag):
    """An IPC03. `login` is the password that the head sends; None with password mode off."""

    def __init__(self, uid: bytes, user_data: bytes = b"") -> None:
        super().__init__(ipc03.IPC03, uid)
        self.write(ipc03.FIRST_DATA_WORD, user_data)
        self.write(ipc03.SERIAL_WORD, uid)

    def word(self, number: int) -> bytes:
        return self.read(range(number, number + 1))

    @property
    def password(self) -> bytes:
        return self.word(ipc03.PASSWORD_WORD)

    def answers(self, login: bytes | None) -> bool:
        """A wrong password silences the tag altogether."""
        return login is None or login == self.password

    def may_read(self, word: int, login: bytes | None) -> bool:
        if word == ipc03.PASSWORD_WORD or not self.answers(login):
            return False
        if login is not None or word >= ipc03.SERIAL_WORD:
            return True
        protected = ipc03.read_protected(self.word(ipc03.PROTECTION_WORD))
        return self._open(word) and word not in protected

    def may_write(self, word: int, login: bytes | None) -> bool:
        frozen = ipc03.write_protected(self.word(ipc03.PROTECTION_WORD))
        if word >= ipc03.SERIAL_WORD or word in frozen or not self.answers(login):
            return False
        return login is not None or self._open(word)

    def _open(self, word: int) -> bool:
        checking = ipc03.checks_password(self.word(ipc03.CONTROL_WORD))
        return word >= ipc03.FIRST_DATA_WORD and not checking
