"""The simulated reader's functions for tags: 3000, and 4000 to 6601."""

import random
from typing import TypeVar

from rfidtui.chips import e5550, em4100, hitag, ipc03, pcf7930
from rfidtui.chips.chip import Chip
from rfidtui.core.text import hexed
from rfidtui.readers.iph350.sim.syntax import (
    BYTE,
    FORMAT,
    PASSWORD,
    TAG,
    VALUE,
    WORD,
    Functions,
    Refusal,
    data,
    require,
    spelled,
)
from rfidtui.readers.iph350.sim.tags import E5530Tag, E5550Tag, HitagTag, Ipc01Tag
from rfidtui.readers.iph350.transponders import CHIPS, READABLE_RATES
from rfidtui.sim.field import TagField
from rfidtui.sim.tags import Ipc03Tag, SimTag

T = TypeVar("T", bound=SimTag)

E5530_BITS = 0x1D8000  # rate and encoding; the reader ignores the rest
_SPELLINGS = {"H": "{:02X}", "D": "{:03d}", "B": "{:08b}"}

function = Functions()


def digits(found: bytes) -> bytes:
    return hexed(found).encode()


class Head:
    """Of several tags, it sees only the one that came first."""

    def __init__(self, field: TagField, chips: tuple[Chip, ...]) -> None:
        self.field = field
        self.chips = chips
        self.password: bytes | None = None
        self.e5530_configuration = 0x150000
        self.e5530_header, self.e5530_blocks = b"\xe6", 4  # the manual gives no default
        self.e5550_rate = 5
        self._random = random.Random(350)
        self._number = bytes(8)

    def seen(self) -> Chip | None:
        """The chip that the tag passes for, with the reader set as it is."""
        chip = None
        match tag := next(iter(self.field.tags), None):
            case E5550Tag() if tag.imitated_code:
                chip = em4100.IPC02
            case E5550Tag():
                chip = tag.chip if tag.sends_at(self.e5550_rate) else None
            case E5530Tag():
                same = int.from_bytes(tag.configuration) & E5530_BITS == self.e5530_configuration
                chip = tag.chip if same else None
            case SimTag():
                chip = tag.chip
        return chip if chip in self.chips else None

    def _tag(self, kind: type[T]) -> T:
        tag = next(iter(self.field.tags), None)
        if not (isinstance(tag, kind) and tag.chip in self.chips):
            raise Refusal(TAG)
        return tag

    def _login(self, tag: SimTag) -> bytes | None:
        size = tag.chip.password_size
        return None if self.password is None else self.password.ljust(size, b"\0")[:size]

    def _read(self, tag: SimTag, blocks: range) -> bytes:
        if isinstance(tag, Ipc03Tag):
            login = self._login(tag)
            require(tag.answers(login), TAG)
            require(all(tag.may_read(word, login) for word in blocks), PASSWORD)
        elif isinstance(tag, HitagTag):
            require(set(blocks).isdisjoint(tag.secret_pages), PASSWORD)
        return tag.read(blocks)

    def _write(self, tag: SimTag, first: int, content: bytes) -> None:
        blocks = range(first, first + len(content) // tag.chip.block_size)
        login, locked = self._login(tag), tag.locked
        if isinstance(tag, Ipc03Tag):
            require(tag.answers(login), TAG)
            locked = {word for word in blocks if not tag.may_write(word, tag.password)}
            require(locked or all(tag.may_write(word, login) for word in blocks), PASSWORD)
        elif isinstance(tag, Ipc01Tag | E5550Tag):
            require(not tag.checks_password or login == tag.password, PASSWORD)
            locked = {block for block in blocks if tag.is_locked(block)}
        elif isinstance(tag, HitagTag):
            require(set(blocks).isdisjoint(tag.secret_pages), PASSWORD)
        require(locked.isdisjoint(blocks), TAG)
        tag.write(first, content)

    def _patch(self, tag: SimTag, start: int, content: bytes) -> None:
        """Write bytes from that absolute address, and keep the rest of their blocks."""
        size = tag.chip.block_size
        blocks = bytearray(tag.read(_covering(tag, start, len(content))))
        blocks[start % size : start % size + len(content)] = content
        self._write(tag, start // size, bytes(blocks))

    def _code(self) -> bytes:
        require(self.seen() == em4100.IPC02, TAG)
        tag = self._tag(SimTag)
        return tag.imitated_code or b"" if isinstance(tag, E5550Tag) else tag.uid

    def _e5530(self) -> bytes:
        """What it sends, from the byte after its header round to the header."""
        code, header = self._tag(E5530Tag).code, self.e5530_header
        require(self.seen() and code.startswith(header) and len(code) == 4 * self.e5530_blocks, TAG)
        return code[len(header) :] + header

    def _e5550(self) -> bytes:
        require(self.seen() == e5550.E5550, TAG)
        return self._tag(E5550Tag).ring()

    @function("1006")
    def random_number(self) -> bytes:
        self._number = self._random.randbytes(8)
        return digits(self._number)

    @function("3000")
    def recognise(self) -> bytes:
        chip = self.seen()
        return b"%02X" % (CHIPS.index(chip) + 1 if chip else 0)

    @function("4000", WORD, BYTE, FORMAT)
    def read_any(self, address: int, count: int, letter: str) -> bytes:
        require(self.seen(), TAG)
        tag = self._tag(SimTag)
        if self.seen() == em4100.IPC02:
            whole = self._code()
        elif isinstance(tag, E5530Tag):
            whole = self._e5530()
        elif isinstance(tag, E5550Tag):
            whole = tag.user_data[: len(self._e5550())]
        else:
            whole = tag.user_data
        require(count and address + count <= len(whole), VALUE)
        if isinstance(tag, Ipc03Tag | HitagTag):
            self._read(tag, _covering(tag, _user_start(tag) + address, count))
        found = whole[address : address + count]
        return found if letter == "A" else "".join(map(_SPELLINGS[letter].format, found)).encode()

    @function("4100", BYTE)
    def read_ipc01(self, count: int) -> bytes:
        require(1 <= count <= 8, VALUE)
        ring = self._tag(Ipc01Tag).ring()
        require(ring, TAG)
        return digits((ring * count)[: 16 * count])

    @function("4200", BYTE, BYTE)
    def read_hitag_blocks(self, first: int, last: int) -> bytes:
        pages = hitag.pages_of(first, last)
        return self.read_hitag_pages(pages.start, pages.stop - 1)

    @function("4201", BYTE, BYTE)
    def read_hitag_pages(self, first: int, last: int) -> bytes:
        require(first <= last <= 63, VALUE)
        return digits(self._read(self._tag(HitagTag), range(first, last + 1)))

    @function("4300")
    def read_ipc02(self) -> bytes:
        bits = f"{int.from_bytes(em4100.frame_of(self._code())):064b}"
        return b"%016X" % int(bits[9:] + bits[:9], 2)

    @function("4301")
    def read_ipc02_code(self) -> bytes:
        return digits(self._code())

    @function("4400", BYTE, BYTE)
    def read_ipc03(self, first: int, last: int) -> bytes:
        require(0 < first <= last <= ipc03.IDENTIFICATION_WORD, VALUE)
        return digits(self._read(self._tag(Ipc03Tag), range(first, last + 1)))

    @function("4500", BYTE)
    def read_e5530(self, count: int) -> bytes:
        require(1 <= count <= 8, VALUE)
        return digits((self._e5530() * count)[: 4 * count])

    @function("4600", BYTE)
    def read_e5550(self, count: int) -> bytes:
        require(1 <= count <= 7, VALUE)
        require(len(ring := self._e5550()) >= 4 * count, TAG)
        return digits(ring[: 4 * count])

    @function("5000", WORD, spelled(b"AHD"))
    def write_any(self, address: int, content: bytes) -> None:
        chip = self.seen()
        require(chip and chip.user_size, TAG)
        tag = self._tag(SimTag)
        require(address + len(content) <= tag.chip.user_size, VALUE)
        self._patch(tag, _user_start(tag) + address, content)

    @function("5100", BYTE, data(16))
    def write_ipc01_block(self, block: int, content: bytes) -> None:
        self.write_ipc01_bytes(block, 0, 16, content)

    @function("5101", BYTE, BYTE, BYTE, data())
    def write_ipc01_bytes(self, block: int, offset: int, count: int, content: bytes) -> None:
        require(block <= 7 and offset + count <= 16 and count == len(content), VALUE)
        self._patch(self._tag(Ipc01Tag), 16 * block + offset, content)

    @function("5200", BYTE, data(16))
    def write_hitag_block(self, block: int, content: bytes) -> None:
        self.write_hitag_pages(4 * block, 4, content)

    @function("5201", BYTE, BYTE, data())
    def write_hitag_pages(self, page: int, count: int, content: bytes) -> None:
        require(count <= 4 and page + count <= 64 and 4 * count == len(content), VALUE)
        self._write(self._tag(HitagTag), page, content)

    @function("5400", BYTE, data(4))
    def write_ipc03(self, word: int, content: bytes) -> None:
        require(word in ipc03.IPC03.user_blocks, VALUE)
        self._write(self._tag(Ipc03Tag), word, content)

    @function("5600", BYTE, data(4))
    def write_e5550(self, block: int, content: bytes) -> None:
        require(1 <= block <= 7, VALUE)
        self._write(self._tag(E5550Tag), block, content)

    @function("5601", BYTE, data(4))
    def lock_e5550(self, block: int, content: bytes) -> None:
        self.write_e5550(block, content)
        self._tag(E5550Tag).locked.add(block)

    @function("6000", spelled(b"AH"))
    def password_on(self, password: bytes) -> None:
        self.password = password

    @function("6001")
    @function("6102")
    def password_off(self) -> None:
        self.password = None

    @function("6002", spelled(b"AH"))
    def write_password(self, password: bytes) -> None:
        require(self.password is not None, PASSWORD)
        tag = self._tag(SimTag)
        require(size := tag.chip.password_size, TAG)
        start = 4 * e5550.PASSWORD_BLOCK if isinstance(tag, E5550Tag) else 0
        self._patch(tag, start, password.ljust(size, b"\0")[:size])

    @function("6100", BYTE, BYTE)
    def point(self, first: int, last: int) -> None:
        require(first <= last <= 7, VALUE)
        self._patch(self._tag(Ipc01Tag), pcf7930.FIRST_SENT, bytes([first, last]))

    @function("6101", data(8))
    def secured_password_on(self, security: bytes) -> None:
        self.password = self._unlocked(security)

    @function("6103", data(8))
    def write_secured_password(self, security: bytes) -> None:
        self._patch(self._tag(Ipc01Tag), 0, self._unlocked(security))

    def _unlocked(self, security: bytes) -> bytes:
        """The real algorithm is unpublished. This stand-in is the XOR with the number from 1006."""
        plain = bytes(a ^ b for a, b in zip(security, self._number, strict=True))
        return plain[: pcf7930.PASSWORD_SIZE]

    @function("6200")
    def read_hitag_serial(self) -> bytes:
        return digits(self._tag(HitagTag).uid)

    @function("6400", data(4))
    def write_protection(self, word: bytes) -> None:
        require(self.password is not None, PASSWORD)
        self._write(self._tag(Ipc03Tag), ipc03.PROTECTION_WORD, word)

    @function("6401", data(4))
    def write_control(self, word: bytes) -> None:
        require(self.password is not None, PASSWORD)
        self._write(self._tag(Ipc03Tag), ipc03.CONTROL_WORD, word)

    @function("6500", data(4))
    def set_e5530(self, configuration: bytes) -> None:
        bits = int.from_bytes(configuration) & E5530_BITS
        require(bits >> 18 in READABLE_RATES and bits >> 15 & 3 in (1, 2), VALUE)
        self.e5530_configuration = bits

    @function("6501", BYTE, data(2), BYTE)
    def set_e5530_header(self, bits: int, header: bytes, blocks: int) -> None:
        require(bits in (8, 16) and 1 <= blocks <= 8, VALUE)
        self.e5530_header, self.e5530_blocks = header[-bits // 8 :], blocks

    @function("6600", data(4))
    def set_e5550(self, configuration: bytes) -> None:
        rate = int.from_bytes(configuration) >> 18 & 7
        require(rate in READABLE_RATES, VALUE)
        self.e5550_rate = rate

    @function("6601", BYTE, data(4))
    def configure_e5550(self, lock: int, configuration: bytes) -> None:
        require(lock <= 1, VALUE)
        self._write(tag := self._tag(E5550Tag), 0, configuration)
        if lock:
            tag.locked.add(0)


def _user_start(tag: SimTag) -> int:
    return tag.chip.user_blocks.start * tag.chip.block_size


def _covering(tag: SimTag, start: int, count: int) -> range:
    size = tag.chip.block_size
    return range(start // size, (start + count - 1) // size + 1)
