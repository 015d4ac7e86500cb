"""How long the fixcode in a process image is. The image does not say, and nor can a bus ask for
the tag type."""

from typing import NamedTuple

from rfidtui.chips import iso15693
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.heads import ISO_UID_SIZE

CUT = "the image has cut it off"
MAYBE_CUT = "the image may have cut it off"
MAYBE_ZEROS = "zeros at its end may be missing"
MAYBE_LEFTOVERS = "its end may be left over from another reply"

ISO_START = b"\xe0"
_MIFARE_START, _MIFARE_SIZE = b"\x04", 7  # NXP's number begins each long Mifare UID
_EM4100_SIZE = 5


class CodeLength(NamedTuple):
    size: int  # 0 where there is no code
    doubt: str = ""  # why the code may be another


def code_length(area: bytes, channel: Channel) -> CodeLength:
    """By the tag type; where that is not known, the shortest code behind which all is zero."""
    sizes, longest = channel.code_sizes, max(channel.kind.code_sizes)
    cleared = not any(area[longest:])
    used = len(area.rstrip(b"\0"))
    if not any(area[: sizes[-1]]):
        return CodeLength(0)
    proved = channel.measured
    if proved and area.startswith(proved) and (used <= len(proved) or not cleared):
        return CodeLength(len(proved))
    if channel.type_given and cleared and used > sizes[-1]:  # the user has named the wrong type
        sizes = channel.kind.code_sizes
    if len(sizes) == 1 or (ISO_UID_SIZE in sizes and _is_iso(area, used)):
        whole = sizes[-1] <= len(area)
        return CodeLength(sizes[-1]) if whole else CodeLength(len(area), CUT)
    if len(area) < sizes[0]:
        return CodeLength(len(area), CUT)
    if len(area) in sizes and len(area) % 2:  # pasted, and cut behind the code
        return CodeLength(len(area))
    fitting = [size for size in sizes if size <= len(area)]
    size = next((size for size in fitting if size >= used), fitting[-1])
    if not cleared or size == ISO_UID_SIZE:
        return CodeLength(size, MAYBE_LEFTOVERS)
    if any(longer > size and _may_have(area, longer) for longer in sizes):
        return CodeLength(size, MAYBE_CUT if size == len(area) else MAYBE_ZEROS)
    return CodeLength(size, MAYBE_CUT if size == len(area) < sizes[-1] else "")


def _is_iso(area: bytes, used: int) -> bool:
    named = iso15693.chip_of(area[:ISO_UID_SIZE].ljust(ISO_UID_SIZE, b"\0"))
    return bool(named) or (area.startswith(ISO_START) and used > _EM4100_SIZE)


def _may_have(area: bytes, size: int) -> bool:
    """Whether a code of that size can begin so, and end in zeros. An ICC's is all digits."""
    starts = {_MIFARE_SIZE: _MIFARE_START, ISO_UID_SIZE: ISO_START}
    return area.startswith(starts.get(size, b""))
