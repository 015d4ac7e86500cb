"""Sending a console line, and explaining a frame."""

from typing import TYPE_CHECKING

from rich.text import Text

from rfidtui.core.errors import Cancelled, InputError, RfidError
from rfidtui.core.events import Notice
from rfidtui.core.frames import Frame, Role
from rfidtui.core.operations import Request
from rfidtui.core.text import hexed, timestamp
from rfidtui.jobs.telegrams import span_cells
from rfidtui.readers.registry import find_device
from rfidtui.ui import work
from rfidtui.ui.dialogs import labelled, tell
from rfidtui.ui.panes.frame_lines import meaning
from rfidtui.ui.remedies import for_app
from rfidtui.ui.text import line
from rfidtui.ui.traffic_log import Logged

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp
    from rfidtui.ui.panes.console import ConsolePane

_VERDICTS = {True: "right", False: "wrong", None: "none in this frame"}


async def send(app: "RfidApp", pane: "ConsolePane", request: Request) -> None:
    """Its outcome stays above the line, as the stream may soon push the frames away."""
    try:
        frames = await work.send(app, request)
        if frames is None:
            raise Cancelled("Not sent.")
    except RfidError as error:
        pane.report((f"{request.text[:30]}: {for_app(error)}", "bad"))
        return
    if refusal := next((frame.error for frame in frames if frame.error), None):
        pane.report((f"{request.text[:30]}: {refusal}", "warning"))
    else:
        answer = "; ".join(frame.summary for frame in frames) or "sent"
        pane.report((f"{request.text[:30]}: {answer}", "good"))


async def explain(app: "RfidApp", entry: Logged) -> None:
    if isinstance(entry, Notice):
        await tell(app, "Notice", timestamp(entry.time), entry.message, entry.remedy)
        return
    frame = entry.frame
    facts = {
        "Time": timestamp(entry.time),
        "Kind": str(frame.role),
        "Bytes": frame.hex,
        "Checksum": _VERDICTS[frame.checksum],
        "Meaning": meaning(frame),
        "Data": hexed(frame.data or b""),
        "Remedy": frame.error.remedy if frame.error else "",
    }
    rows = labelled((label, text) for label, text in facts.items() if text)
    await tell(app, "Frame", *rows, *_parts(app, frame))


def _parts(app: "RfidApp", frame: Frame) -> list[Text]:
    session, replay = app.session, app.connection.replay
    if frame.hidden or frame.role is Role.BAD:
        return []
    try:
        device = session.device if session else find_device(replay.device if replay else "")
    except InputError:
        return []
    reply = not frame.outgoing and frame.role is not Role.ECHO
    frames = device.protocol(None).explain(frame.raw, reply)
    if len(frames) != 1 or frames[0].role is Role.BAD or frames[0].secret:
        return []  # out of its context, it cannot be taken apart
    cells = [span_cells(frame.raw, span) for span in frames[0].spans]
    widths = [max((len(row[column]) for row in cells), default=0) + 2 for column in range(3)]
    rows = [
        line((a.ljust(widths[0]), "muted"), (b.ljust(widths[1]), "accent"), c.ljust(widths[2]), d)
        for a, b, c, d in cells
    ]
    return [Text(), *rows] if rows else []
