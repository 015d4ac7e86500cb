"""Reading a tag's memory. Addresses are bytes from the start of user memory."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from rfidtui.chips.chip import Chip, Use
from rfidtui.core.errors import InputError, ReaderError, SettingNeeded, Unavailable, WrongPassword
from rfidtui.core.identity import Tag
from rfidtui.readers.abilities import Memory
from rfidtui.readers.driver import Driver


@dataclass(frozen=True, slots=True)
class Snapshot:
    """A tag's whole map. A block that is missing is secret, or was withheld."""

    tag: Tag
    chip: Chip
    blocks: Mapping[int, bytes]  # by absolute number


def covering_blocks(chip: Chip, address: int, length: int) -> range:
    """The absolute blocks that hold those bytes. Refuses what lies outside user memory."""
    if not chip.user_size:
        raise Unavailable(f"An {chip.name} has no user memory.", "Only its code can be read.")
    if address < 0 or length < 1 or address + length > chip.user_size:
        asked = (
            f"{length} bytes at address {address} do" if length > 0 else f"Address {address} does"
        )
        raise InputError(
            f"{asked} not fit the {chip.name}, which has {chip.user_size} bytes of user memory.",
            f"Stay within addresses 0 to {chip.user_size - 1}.",
        )
    first, size = chip.user_blocks.start, chip.block_size
    return range(first + address // size, first + (address + length - 1) // size + 1)


def address_of(chip: Chip, block: int) -> int:
    return (block - chip.user_blocks.start) * chip.block_size


def by_address(chip: Chip, blocks: Mapping[int, bytes]) -> dict[int, int]:
    """The bytes of those blocks that are user memory."""
    user = chip.user_blocks
    return {
        address: byte
        for block, data in blocks.items()
        if block in user
        for address, byte in enumerate(data, address_of(chip, block))
    }


def runs(blocks: Iterable[int], limit: int | None = None) -> list[range]:
    """The blocks as runs of neighbours, none longer than `limit`."""
    found: list[range] = []
    for block in sorted(blocks):
        if found and found[-1].stop == block and len(found[-1]) != limit:
            found[-1] = range(found[-1].start, block + 1)
        else:
            found.append(range(block, block + 1))
    return found


def read_run(memory: Memory, run: range) -> dict[int, bytes]:
    data, size = memory.read(run), memory.chip.block_size
    if len(data) != len(run) * size:
        raise ReaderError(
            f"The reader gave {len(data)} bytes in place of {len(run) * size}.",
            "Check that its tag type and block size match the tag.",
        )
    return {block: data[i * size : (i + 1) * size] for i, block in enumerate(run)}


def read_blocks(driver: Driver, memory: Memory, blocks: Iterable[int]) -> dict[int, bytes]:
    """The blocks, in the largest chunks, and all of them from the one tag."""
    found: dict[int, bytes] = {}
    for run in _with_progress(driver, memory.chip, _chunks(memory, blocks)):
        found |= read_run(memory, run)
    _confirm_source(memory)
    return found


def read_user(
    driver: Driver,
    tag: Tag,
    address: int = 0,
    length: int | None = None,
    password: bytes | None = None,
) -> bytes:
    """User memory; by default from `address` to its end."""
    with driver.memory(tag, password) as memory:
        chip = memory.chip
        length = chip.user_size - address if length is None else length
        blocks = read_blocks(driver, memory, covering_blocks(chip, address, length))
    start = address % chip.block_size
    return b"".join(blocks.values())[start : start + length]


def read_snapshot(driver: Driver, tag: Tag, password: bytes | None = None) -> Snapshot:
    """Every block that the tag and the reader will give."""
    with driver.memory(tag, password) as memory:
        chip = memory.chip
        areas = [area for area in chip.areas if area.use not in (Use.SECRET, Use.RESERVED)]
        found: dict[int, bytes] = {}
        chunks = _chunks(memory, (block for area in areas for block in area.blocks))
        for run in _with_progress(driver, chip, chunks):
            found |= _read_what_is_open(driver, memory, run)
        _confirm_source(memory)
    return Snapshot(tag, chip, found)


def _chunks(memory: Memory, blocks: Iterable[int]) -> list[range]:
    wanted = set(blocks)
    areas = (wanted.intersection(area.blocks) for area in memory.chip.areas)
    return [run for inside in areas for run in runs(inside, memory.read_limit)]


def _with_progress(driver: Driver, chip: Chip, chunks: list[range]) -> Iterator[range]:
    done, total = 0, sum(map(len, chunks)) * chip.block_size
    for run in chunks:
        driver.line.progress(done, total, "Reading")
        yield run
        done += len(run) * chip.block_size
    driver.line.progress(done, total, "Reading")


def _confirm_source(memory: Memory) -> None:
    if not memory.addressed:
        memory.confirm()


def _read_what_is_open(driver: Driver, memory: Memory, run: range) -> dict[int, bytes]:
    """A protected block refuses its whole chunk, so the chunk is halved until it stands alone."""
    try:
        return read_run(memory, run)
    except (SettingNeeded, WrongPassword):
        raise
    except (ReaderError, InputError):
        memory.confirm()
    if len(run) == 1:
        return {}
    halves = run[: len(run) // 2], run[len(run) // 2 :]
    return {n: d for half in halves for n, d in _read_what_is_open(driver, memory, half).items()}
