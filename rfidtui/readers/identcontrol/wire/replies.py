"""What a reply holds and means, whichever wire form brought it."""

from typing import NamedTuple

from rfidtui.core.frames import Frame, Role, Span
from rfidtui.core.operations import Operation
from rfidtui.core.params import Args
from rfidtui.core.text import counted, hexed, printable
from rfidtui.readers.identcontrol import iqh3
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.heads import IQH3, ISO_UID_SIZE
from rfidtui.readers.identcontrol.operations import (
    KEY_PARAMETER,
    MOST_WORDS,
    TAG_ACTIONS,
    TAG_READS,
    WORD,
    action_of,
)
from rfidtui.readers.identcontrol.status import (
    END,
    NO_HEAD,
    NO_TAG,
    OK,
    SEVERAL,
    SIGNAL,
    TOO_HOT,
    WARNING,
    Meaning,
    Statuses,
)

WORD_SIZES = tuple(range(WORD, WORD * MOST_WORDS + 1, WORD))
COUNT_SIZE = 4  # digits in the frame that ends a multi-frame answer
TEXT_REPLIES = ("VE", "GS", "GA")

_LONGEST_UID = 64
_ANY_VALUE = tuple(range(65))
_RECEIPT = "receipt: the command waits for the trigger"


class Reply(NamedTuple):
    """A frame from the reader, taken apart but not yet understood."""

    raw: bytes
    status: int
    channel: int  # 0 for the unit itself
    data: bytes = b""
    checksum: bool | None = None


def data_sizes(action: str, args: Args, channel: Channel, start: bytes) -> tuple[int, ...]:
    """The lengths, shortest first, that the data of a success can have if it begins so."""
    if action == "SF":
        return channel.code_sizes
    if action == "SR":
        return (WORD * args["count"],) if args.get("count") else WORD_SIZES
    if action == "SS":
        return (args.get("length", 6),)
    if action == "SG":
        whole = channel.kind is IQH3 or args.get("address") == 0
        return (iqh3.information_size(start[0] if start else 0) if whole else WORD,)
    if action == "IV":
        return (COUNT_SIZE if start[:1].isdigit() else ISO_UID_SIZE,)
    return _value_sizes(args) if action == "RP" else (0,)


def _value_sizes(args: Args) -> tuple[int, ...]:
    if args.get("system") != "Q":
        return _ANY_VALUE
    if args["name"] == KEY_PARAMETER:
        return (12,)
    if register := iqh3.BY_NAME.get(args["name"]):
        return (register.size,) if register.size else tuple(range(ISO_UID_SIZE + 1))
    return _ANY_VALUE


def multi_frame_sizes(start: bytes, words: int = 0) -> tuple[int, ...]:
    """The same for a multi-frame reply: length and UID, then maybe length and data."""
    if len(start) < 2 or start[0] or not ISO_UID_SIZE <= start[1] <= _LONGEST_UID:
        return ()
    end = 2 + start[1]
    length = start[end : end + 2]
    if words:
        size = WORD * words
        return (end + 2 + size,) if size.to_bytes(2).startswith(length) else ()
    size = int.from_bytes(length)
    # A length of 3 is the checksum 00 and ETX.
    return (end, end + 2 + size) if size <= WORD_SIZES[-1] and size != 3 else (end,)


def understand(
    reply: Reply, operation: Operation | None, args: Args, channel: Channel, statuses: Statuses
) -> Frame:
    """The reply as an UNASKED frame. `args` is empty where only the operation is known."""
    raw, status, number, data, checksum = reply
    action = action_of(operation) if operation else ""
    meaning = statuses[status]
    if status == WARNING and status != statuses.busy and channel.kind is IQH3:
        meaning = TOO_HOT
    about_a_tag = data and status in (OK, WARNING, NO_TAG)
    uid, data = _uid_and_data(data, action, args, channel) if about_a_tag else (None, data)
    is_value = bool(data) and action in ("RP", "WP")
    secret = is_value and args.get("name", _key_name(data)) == KEY_PARAMETER
    if status == END or (action == "IV" and data.isdigit() and not uid):
        count = data.decode("latin-1").lstrip("0")
        text = f"end of the answer, tags: {printable(count) or 0}"
        meaning = meaning if count or not data else statuses[NO_TAG]
    elif secret:
        text = "the key"
    elif status == OK or (status == WARNING and data):
        text = _result(uid, data, action, args, channel)
        text += f" ({meaning.text})" if status else ""
    else:
        text = _report(status, uid, data, channel) or meaning.text
    error = None
    if meaning.error and not _is_news(meaning, status, operation, statuses):
        source = f"Channel {number}" if number else "The reader"
        error = meaning.error(
            f"{source} answers: {meaning.text} (status {statuses.spell(status)}).", meaning.remedy
        )
    return Frame(
        Role.UNASKED,
        raw,
        f"{text}, channel {number}" if number else text,
        operation.code if operation else None,
        number or None,
        statuses.spell(status),
        data if data or (action == "RP" and status == OK) else None,
        uid,
        checksum,
        error,
        secret,
    )


def bad_frame(raw: bytes, summary: str, checksum: bool | None = None) -> Frame:
    spans = (Span(0, len(raw), "unknown", summary),)
    return Frame(Role.BAD, raw, summary, checksum=checksum, spans=spans)


def data_spans(frame: Frame, start: int, size: int) -> list[Span]:
    """The data of an understood frame, part by part."""
    if not size:
        return []
    text, uid = frame.summary.removesuffix(f", channel {frame.channel}"), frame.uid
    if not uid or not frame.raw.startswith(len(uid).to_bytes(2) + uid, start):
        return [Span(start, size, "fixcode" if uid and uid == frame.data else "data", text)]
    spans = [Span(start, 2, "UID length", counted(len(uid), "byte"))]
    spans.append(Span(start + 2, len(uid), "UID", hexed(uid)))
    if size > 2 + len(uid):
        data = frame.data or b""
        spans.append(Span(spans[-1].end, 2, "data length", counted(len(data), "byte")))
        spans += [Span(spans[-1].end, len(data), "data", hexed(data))] if data else []
    return spans


def _key_name(data: bytes) -> str:
    """For a parameter whose request was not seen: what looks like a key is kept like one."""
    return KEY_PARAMETER if len(data) == 12 and data.isalnum() else ""


def _uid_and_data(
    data: bytes, action: str, args: Args, channel: Channel
) -> tuple[bytes | None, bytes]:
    if action and action not in TAG_ACTIONS:
        return None, data
    if (
        not data[0]
        and channel.kind.multi_frame
        and len(data) in multi_frame_sizes(data)
        and not (action == "SR" and len(data) in data_sizes(action, args, channel, data))
    ):
        return data[2 : 2 + data[1]], data[4 + data[1] :]
    if action == "SF" or (action == "IV" and len(data) != COUNT_SIZE):
        return data, data
    if action in ("SG", "") and (found := iqh3.system_information(data)) and found.uid[0] == 0xE0:
        return found.uid, data
    # With no command to go by, only a length that no other reply has shows a fixcode.
    is_code = len(data) in (5, 7) or (len(data) == ISO_UID_SIZE and data[0] == 0xE0)
    return data if is_code and not action else None, data


def _result(uid: bytes | None, data: bytes, action: str, args: Args, channel: Channel) -> str:
    if uid and data in (uid, b""):
        return f"tag {hexed(uid)}"
    if not data and action != "RP":
        if channel.sensor or (action == "VE" and channel.number):
            return "trigger sensor" if action == "VE" else "the trigger sensor fires"
        return _RECEIPT if action in TAG_READS or channel.triggered else "done"
    if action in TEXT_REPLIES:
        return printable(" ".join(data.decode("latin-1").split()))
    if uid and action in ("SG", "") and (found := iqh3.system_information(data)):
        parts = [f"tag {hexed(uid)}"]
        parts += [] if found.afi is None else [f"AFI {found.afi:02X}h"]
        parts += [] if found.dsfid is None else [f"DSFID {found.dsfid:02X}h"]
        parts += [f"{found.block_count} blocks of {found.block_size}"] if found.block_size else []
        return ", ".join(parts)
    if value := iqh3.describe_value(args, data):
        return value
    return (f"tag {hexed(uid)}, " if uid else "") + f"data {hexed(data) or 'none'}"


def _report(status: int, uid: bytes | None, data: bytes, channel: Channel) -> str:
    if status == SIGNAL and data:
        return f"signal strength {data[-1]}"
    if status == NO_TAG and channel.sensor:
        return "the trigger sensor rests"
    return f"tag {hexed(uid)} is not there any more" if status == NO_TAG and uid else ""


def _is_news(
    meaning: Meaning, status: int, operation: Operation | None, statuses: Statuses
) -> bool:
    """Whether an error status only tells how things stand, and the command has worked."""
    if operation is None:
        return False
    if operation.standing:
        return status == SEVERAL or meaning is statuses[NO_TAG]
    return (operation.code, status) in (("TM", NO_TAG), ("MM", NO_HEAD), ("VE", NO_HEAD))
