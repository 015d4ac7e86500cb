"""How a register's fields look in the list, and below it."""

from typing import NamedTuple

from rich.text import Text

from rfidtui.core.operations import MASK
from rfidtui.core.registers import Access, Scope, Setting
from rfidtui.core.text import spaced
from rfidtui.jobs.register_sheet import Edit, Page
from rfidtui.jobs.registers import shown
from rfidtui.ui.rows import BREAK, Line, fit
from rfidtui.ui.text import Ink, Part, line

NAME_WIDTH = 4
RAW_WIDTH = 8
FACTORY_WIDTH = 14


class Cell(NamedTuple):
    setting: Setting
    raw: bytes | None
    edit: Edit | None
    problem: str

    @property
    def value(self) -> str:
        register = self.setting.register
        if self.raw is not None:
            return shown(register, self.setting.field, self.raw)
        if register.access is Access.ACTION:
            return "(an action)"
        return "not read" if register.readable and not self.problem else "unknown"

    @property
    def factory(self) -> str:
        register = self.setting.register
        known = register.factory is not None and register.access is not Access.ACTION
        return shown(register, self.setting.field, register.factory) if known else ""

    @property
    def hex(self) -> str:
        return "" if self.raw is None or self.setting.register.secret else spaced(self.raw)


Row = Cell | str  # a caption


def caption(scope: Scope, page: Page, channel: int, head: str) -> str:
    if scope is Scope.TAG:
        return f"Tag {page.tag.label}" if page.tag else "Tag (Enter reads it)"
    return f"Channel {channel}: {head}" if scope is Scope.HEAD else "Reader"


def heading(width: int) -> Line:
    titles = ("Reg", "Field", "Value", "Raw", "Factory")
    return [(fit(text, room), "muted") for text, room in zip(titles, _widths(width), strict=False)]


def row_line(row: Row, width: int) -> Line:
    if isinstance(row, str):
        return [(fit(row, width), "key")]
    register, field = row.setting.register, row.setting.field
    name_room, field_room, value_room, *others = _widths(width)
    first = field == register.fields[0]
    name = register.name if first and len(register.name) < name_room else ""
    changed = row.raw is not None and row.factory not in ("", row.value)
    cells: list[Part] = [
        (row.hex if first else "", "muted"),
        (row.factory if changed else "", "muted"),
    ]
    rest = [(fit(t, room - 1) + " ", ink) for (t, ink), room in zip(cells, others, strict=False)]
    start: list[Part] = [
        (fit(name, name_room), "muted"),
        (fit(field.name, field_room - 1) + " ", ""),
    ]
    value = row.value + " *" * (changed and len(others) < 2)
    if row.edit is None:
        ink: Ink = "muted" if row.raw is None else "strong"
        return [*start, (fit(value, value_room - 1) + " ", ink), *rest]
    new = f"→ {MASK if register.secret else field.show(row.edit.value)}"
    if len(row.value) + len(new) + 2 <= value_room:
        staged: Part = (fit(new, value_room - len(row.value) - 1), "changed")
        return [*start, (f"{row.value} ", ""), staged, *rest]
    indent = name_room + field_room
    old: Part = (fit(row.value, value_room - 1) + " ", "")
    return [*start, old, *rest, BREAK, (" " * indent + fit(new, width - indent), "changed")]


def notes(cell: Cell) -> list[Part | Text]:
    register, field = cell.setting.register, cell.setting.field
    facts = {"raw": fit(cell.hex, 30).rstrip(), "factory": fit(cell.factory, 30).rstrip()}
    title = line(
        (register.name if register.name != field.name else "", "accent"),
        " " * (register.name != field.name),
        (register.title, "strong"),
        *(line((f"  {label} ", "muted"), text) for label, text in facts.items() if text),
    )
    if cell.problem:
        return [title, (cell.problem, "warning")]
    remarks = {
        "Read-only.": register.access is Access.READ_ONLY,
        "The reader cannot report it.": register.access is Access.WRITE_ONLY,
        "Its wire form is assumed.": register.assumed,
        f"Takes {field.allowed}.": register.access is not Access.READ_ONLY,
    }
    remark = " ".join(text for text, applies in remarks.items() if applies)
    return [title, line(f"{field.help} ", (remark, "muted"))]


def _widths(width: int) -> list[int]:
    """Of name, field and value, and of raw and factory value where there is room."""
    others = [RAW_WIDTH + 1, FACTORY_WIDTH][: (width >= 54) + (width >= 72)]
    room = width - NAME_WIDTH - sum(others)
    field = min(room // 2, 26)
    return [NAME_WIDTH, field, room - field, *others]
