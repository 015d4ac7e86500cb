"""The simulated tags that only this reader reads."""

from rfidtui.chips import e5550, em4100, pcf7930
from rfidtui.chips.hitag import HITAG1
from rfidtui.sim.tags import Ipc03Tag, SimTag


class Ipc01Tag(SimTag):
    def __init__(self, user_data: bytes = b"") -> None:
        super().__init__(pcf7930.IPC01, b"")
        self.write(2, user_data)
        self.memory[pcf7930.FIRST_SENT], self.memory[pcf7930.LAST_SENT] = 2, 7

    @property
    def password(self) -> bytes:
        return bytes(self.memory[: pcf7930.PASSWORD_SIZE])

    @property
    def checks_password(self) -> bool:
        return bool(self.memory[pcf7930.PASSWORD_CHECK] & 1)

    def is_locked(self, block: int) -> bool:
        return bool(self.memory[pcf7930.WRITE_PROTECTION] >> block & 1)

    def ring(self) -> bytes:
        """The blocks that it sends over and over, without its password."""
        first, last = self.memory[pcf7930.FIRST_SENT], self.memory[pcf7930.LAST_SENT]
        data = self.read(range(first, last + 1))
        hidden = 0 if first else pcf7930.PASSWORD_SIZE
        return bytes(hidden) + data[hidden:]


class HitagTag(SimTag):
    def __init__(self, uid: bytes, user_data: bytes = b"") -> None:
        super().__init__(HITAG1, uid)
        self.secret_pages = range(2, 16)  # up to 32 on a tag that is configured so
        self.locked = {0}
        self.write(0, uid)
        self.write(HITAG1.user_blocks.start, user_data)


class E5530Tag(SimTag):
    """`code` begins with its header."""

    def __init__(self, code: bytes, configuration: bytes = bytes.fromhex("00150000")) -> None:
        super().__init__(e5550.E5530, b"", bytearray(code))
        self.code = code
        self.configuration = configuration


class E5550Tag(SimTag):
    def __init__(self, user_data: bytes = b"", block_0: bytes = bytes.fromhex("001480C8")) -> None:
        super().__init__(e5550.E5550, b"", bytearray(block_0 + user_data))

    @property
    def block_0(self) -> bytes:
        return self.read(range(1))

    @property
    def password(self) -> bytes:
        return self.read(range(e5550.PASSWORD_BLOCK, 8))

    @property
    def checks_password(self) -> bool:
        return bool(e5550.PASSWORD_CHECK.get(self.block_0))

    @property
    def imitated_code(self) -> bytes | None:
        if e5550.PASSWORD_CHECK.put(self.block_0, 0) != e5550.IMITATES_EM4100:
            return None
        return em4100.code_of(self.read(range(1, 3)))

    def sends_at(self, rate: int) -> bool:
        """Whether a reader at that rate can make out what it sends."""
        wanted = {e5550.RATE: rate, e5550.MODULATION: e5550.MANCHESTER, e5550.ON_REQUEST: 0}
        return all(field.get(self.block_0) == value for field, value in wanted.items())

    def is_locked(self, block: int) -> bool:
        return block in self.locked

    def ring(self) -> bytes:
        last = self.block_0[3] >> e5550.LAST_BLOCK.shift
        return self.read(range(1, last + 1)) if last else self.block_0


def stock() -> list[SimTag]:
    return [
        Ipc03Tag(bytes.fromhex("1A2B3C4D"), b"Pallet 0417, line 3"),
        SimTag(em4100.IPC02, bytes.fromhex("010872E77C")),
        Ipc01Tag(b"Tool holder 0023"),
        HitagTag(bytes.fromhex("00C4815E"), b"Gas bottle 88120"),
        E5530Tag(bytes.fromhex("E6001998012100425A0F3C7711D2408B")),
        E5550Tag(b"Crate 1187, dock 2"),
    ]
