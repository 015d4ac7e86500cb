"""How the form and the workbench put operations and frames into words."""

import re
from collections.abc import Iterable, Iterator

from rich.text import Text

from rfidtui.core.frames import Frame, Role, Span
from rfidtui.core.operations import Operation
from rfidtui.core.risk import Risk
from rfidtui.core.text import ascii_text, hexed, spaced
from rfidtui.jobs.form import Filled
from rfidtui.jobs.telegrams import span_cells
from rfidtui.ui.rows import Line
from rfidtui.ui.screens.pager import columns, labelled
from rfidtui.ui.text import Ink, Part, line

_RISKS: dict[Risk, Part] = {
    Risk.READ: ("Only reads.", "good"),
    Risk.VOLATILE: ("Volatile: the change lasts until a restart.", "accent"),
    Risk.STORED: ("Stored: the change outlasts a restart.", "warning"),
    Risk.IRREVERSIBLE: ("Can be irreversible.", "bad"),
}
_INKS: tuple[Ink, ...] = ("muted", "strong", "accent", "")  # place, bytes, name, meaning
_WIDEST = (12, 14, 16)


def facts(operation: Operation) -> Text:
    """Its risk, its marks and its note."""
    if operation.unavailable:
        return line(("Unavailable here. ", "bad"), operation.unavailable)
    parts: list[Part] = [_RISKS[operation.risk]]
    if operation.standing and "keeps running" not in operation.note:
        parts.append(("It keeps running until it is ended.", ""))
    if operation.note:
        parts.append((operation.note, ""))
    if operation.assumed:
        parts.append(("Assumed: no manual gives these bytes.", "warning"))
    return line(" ").join(map(line, parts))


def why_not(filled: Filled) -> str:
    if filled.conflict:
        return "These values do not go together."
    return f"Still to fill in or to mend: {', '.join(filled.problems)}."


def reply_lines(frame: Frame, width: int) -> Iterator[Line]:
    if frame.error:
        yield from labelled("Refused", str(frame.error), width, "bad")
    else:
        yield from labelled("Reply", frame.summary, width, "received")
    if frame.uid:
        yield from labelled("  UID", hexed(frame.uid), width, "uid")
    if frame.data and frame.data != frame.uid:
        yield from labelled("  Data", spaced(frame.data), width)
        if re.fullmatch(rb"[ -~]+\0*", frame.data):
            yield from labelled("  Text", ascii_text(frame.data), width)
    yield from labelled("  Bytes", frame.hex, width, "muted")


def frame_lines(frame: Frame, width: int) -> Iterator[Line]:
    """A frame's meaning, and then its parts."""
    label = "Junk" if frame.role is Role.BAD else "Request" if frame.outgoing else "Reply"
    ink: Ink = "sent" if frame.outgoing else "received"
    failed = frame.error or frame.role is Role.BAD
    yield from labelled(label, frame.summary, width, "bad" if failed else ink)
    if frame.error and frame.error.remedy:
        yield from labelled("", frame.error.remedy, width)
    if len(frame.spans) > (frame.role is Role.BAD):  # junk has one, which says the same again
        yield from span_lines(frame.raw, frame.spans, width)
    else:
        yield from labelled("", frame.hex, width, "muted")


def span_lines(raw: bytes, spans: Iterable[Span], width: int) -> Iterator[Line]:
    rows = [span_cells(raw, span) for span in spans]
    if not rows:
        return
    heading = ("Byte", "Hex", "Part", "Meaning")
    widths = [
        min(max(len(row[column]) for row in (heading, *rows)), widest * width // 74)
        for column, widest in enumerate(_WIDEST)
    ]
    yield from columns([(title, "muted") for title in heading], widths, width)
    for row in rows:
        yield from columns(list(zip(row, _INKS, strict=True)), widths, width)
