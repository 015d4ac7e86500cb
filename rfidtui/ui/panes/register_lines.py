"""How a register's fields look in the list, and below it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rich.text import Text

from rfidtui.core.operations import MASK
from rfidtui.core.registers import Access, Scope, Setting
from rfidtui.core.text import spaced
from rfidtui.jobs.register_sheet import Edit, Page
from rfidtui.jobs.registers import shown
from rfidtui.ui.rows import BREAK, Line, fit
from rfidtui.ui.text import Part, line

LONGEST_NAME = 5  # a longer one only repeats its field's
RAW_WIDTH = 6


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
    def name(self) -> str:
        name = self.setting.register.name
        repeats = len(name) > LONGEST_NAME or name.lower() == self.setting.field.name
        return "" if repeats else name

    @property
    def hex(self) -> str:
        return "" if self.raw is None or self.setting.register.secret else spaced(self.raw)


Row = Cell | str  # a caption


def caption(scope: Scope, page: Page, channel: int, head: str) -> str:
    if scope is Scope.TAG:
        return f"Tag {page.tag.label}" if page.tag else "Tag (Enter reads it)"
    return f"Channel {channel}: {head}" if scope is Scope.HEAD else "Reader"


class Columns:
    """As wide as what they hold. Raw and then factory value give way where room is short."""

    def __init__(self) -> None:
        self.fit_to([])

    def fit_to(self, rows: Sequence[Row]) -> None:
        cells = [row for row in rows if isinstance(row, Cell)]
        self._name = _widest("Reg", (cell.name for cell in cells), LONGEST_NAME)
        self._field = _widest("Field", (cell.setting.field.name for cell in cells), 28)
        self._value = _widest("Value", (cell.value for cell in cells), 18)
        self._factory = _widest("Factory", (cell.factory for cell in cells), 12)

    def heading(self, width: int) -> Line:
        titles = ("Reg", "Field", "Value", "Raw", "Factory")
        return _in_columns([(title, "muted") for title in titles], self._widths(width))

    def line(self, row: Row, width: int) -> Line:
        if isinstance(row, str):
            return [(fit(row, width), "key")]
        register, field = row.setting.register, row.setting.field
        widths, first = self._widths(width), field == register.fields[0]
        whole = (widths[3] - 3) // 3 * 3  # bytes are not cut in half
        raw = row.hex if len(row.hex) < widths[3] else f"{row.hex[:whole]}…"
        differs = row.raw is not None and row.factory != row.value
        parts = _in_columns(
            [
                (row.name if first else "", "muted"),
                (field.name, ""),
                (row.value, "muted" if row.raw is None or row.edit else "strong"),
                (raw if first else "", "muted"),
                (row.factory, "accent" if differs else "muted"),
            ],
            widths,
        )
        if row.edit is None:
            return parts
        new = f"→ {MASK if register.secret else field.show(row.edit.value)}"
        indent = sum(widths[:2])
        if indent + len(row.value) + len(new) < width:  # it takes the place of the last columns
            return [*parts[:2], (f"{row.value} ", ""), (new, "changed")]
        return [*parts, BREAK, (" " * indent + fit(new, width - indent), "changed")]

    def _widths(self, width: int) -> list[int]:
        field = min(self._field, width // 2)
        spare = width + 1 - self._name - field - self._value  # the last column needs no gap
        factory = self._factory if spare >= self._factory else 0
        raw = RAW_WIDTH if spare - factory >= RAW_WIDTH else 0
        share = max(spare - factory - raw, 0) // 3
        raw, factory = (room + share if room else 0 for room in (raw, factory))
        return [self._name, field, width + 1 - self._name - field - raw - factory, raw, factory]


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


def _widest(title: str, texts: Iterable[str], most: int) -> int:
    return min(max(map(len, (title, *texts))), most) + 1


def _in_columns(parts: Sequence[Part], widths: Sequence[int]) -> list[Part]:
    pairs = [(part, width) for part, width in zip(parts, widths, strict=True) if width > 1]
    cells: list[Part] = [(f"{fit(text, width - 1)} ", ink) for (text, ink), width in pairs]
    return [*cells[:-1], (cells[-1][0][:-1], cells[-1][1])]
