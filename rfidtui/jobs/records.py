"""Tags and frames as JSON objects, with the same keys in every command and file."""

from rfidtui.core.events import TagEvent
from rfidtui.core.frames import Frame
from rfidtui.core.text import hexed, timestamp

Record = dict[str, object]


def tag_record(event: TagEvent) -> Record:
    tag = event.tag
    record: Record = {
        "event": event.kind.value,
        "uid": hexed(tag.uid) if tag.uid else None,
        "channel": tag.channel,
        "time": timestamp(event.time),
    }
    if tag.chip:
        record["chip"] = tag.chip
    if tag.rssi is not None:
        record["rssi"] = tag.rssi
    if tag.data:
        record["data"] = hexed(tag.data)
    if tag.doubt:
        record["doubt"] = tag.doubt
    return record


def frame_record(frame: Frame) -> Record:
    """Only the keys that the frame has a value for. Mask the frame first."""
    record: Record = {
        "role": frame.role.value,
        "raw": hexed(frame.raw),
        "hidden": frame.hidden or None,
        "operation": frame.operation,
        "channel": frame.channel,
        "status": frame.status,
        "data": hexed(frame.data) if frame.data else None,
        "uid": hexed(frame.uid) if frame.uid else None,
        "checksum": frame.checksum,
        "summary": frame.summary,
    }
    return {key: value for key, value in record.items() if value is not None}
