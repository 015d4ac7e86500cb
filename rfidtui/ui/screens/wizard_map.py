"""The map of an IPC03's words, on which a range is marked."""

from contextlib import suppress

from rich.text import Text
from textual import events
from textual.widget import Widget

from rfidtui.chips.ipc03 import FIRST_DATA_WORD
from rfidtui.core.errors import InputError
from rfidtui.jobs.wizards.word_map import HALVES, LEGEND, WORDS, WordMap, parse_words, typed
from rfidtui.ui.entry import Entry
from rfidtui.ui.text import Ink, Part, line, lines

LABEL, CELL = 5, 4  # columns
HALF_HEIGHT = 4  # three rows and a gap


class RangeEntry(Entry):
    """Beside a map, it leaves the space bar to that."""

    beside_map = False

    def check_consume_key(self, key: str, character: str | None) -> bool:
        marks = self.beside_map and key == "space"
        return not marks and super().check_consume_key(key, character)


class WordMapView(Widget):
    """Shows the range that `entry` holds, and types a marked one into it."""

    ALLOW_SELECT = False

    def __init__(self, entry: RangeEntry) -> None:
        super().__init__()
        self._entry = entry
        self._map: WordMap | None = None
        self._cursor = 0
        self._anchor: int | None = None  # one end is marked, and the other follows the cursor

    def show(self, word_map: WordMap | None) -> None:
        self._map, self._anchor = word_map, None
        self.display = self._entry.beside_map = word_map is not None
        if word_map:
            self._cursor = min(
                word_map.selection.start if word_map.selection else FIRST_DATA_WORD, WORDS[-1]
            )
        self.refresh()

    def move(self, step: int) -> None:
        if self._cursor + step in WORDS:
            self._cursor += step
        self._type()

    def mark(self) -> None:
        self._anchor = self._cursor if self._anchor is None else None
        self._type()

    def on_click(self, event: events.Click) -> None:
        half, column = event.y // HALF_HEIGHT, (event.x - LABEL) // CELL
        if half < len(HALVES) and 0 <= column < len(HALVES[half]):
            self.move(HALVES[half][column] - self._cursor)
            self.mark()

    def render(self) -> Text:
        if not (word_map := self._map):
            return Text()
        with suppress(InputError):
            word_map = word_map.selecting(parse_words(self._entry.value))
        rows: list[str | Part | Text] = []
        for half in HALVES:
            for index, (label, cells) in enumerate(word_map.rows(half)):
                parts = (
                    self._cell(word_map, w, c, index) for w, c in zip(half, cells, strict=True)
                )
                rows.append(line((label.ljust(LABEL), "muted"), *parts))
            rows.append("")
        return lines(*rows, *((text, "muted") for text in LEGEND))

    def _cell(self, word_map: WordMap, word: int, text: str, row: int) -> Part:
        ink: Ink = "changed" if word in word_map.selection else "muted" if row else ""
        if word == self._cursor and not row:
            return f">{text}".rjust(CELL), "cursor"
        return text.rjust(CELL), ink

    def _type(self) -> None:
        if self._anchor is not None:
            first, last = sorted((self._anchor, self._cursor))
            self._entry.value = typed(range(first, last + 1))
            self._entry.select_all()
        self.refresh()
