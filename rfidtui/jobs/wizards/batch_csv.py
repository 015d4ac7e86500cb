"""One column of a CSV file, as Excel and Notepad save it."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from rfidtui.core.errors import InputError
from rfidtui.core.text import parse_number, printable, slug, suggestion
from rfidtui.core.textfile import decoded_text
from rfidtui.jobs.files import line_error, read_limited
from rfidtui.jobs.wizards.batch_records import HEX, MOST_RECORDS, TEXT, Cell

LARGEST = 50_000_000  # bytes
MOST_LINES = 1_100_000  # a spreadsheet may save all of its empty rows
MOST_COLUMNS = 16_384  # as in a spreadsheet
HEAD_ROWS = 30  # in which the header must stand
FORMS = {"text": TEXT, "hex": HEX, "data": HEX}  # the columns that are found without being named

_DELIMITERS = ",;\t|"
_UNDIVIDED = "\x1f"  # with one column, a comma is a part of its cell
_END = "\x1e"  # an added last row, which a quote that is left open swallows
_QUOTED = re.compile(r'"[^"]*"')
_AS_TEXT = re.compile(r"""="(.*)"|'(.*?)'?""")  # how spreadsheets are told to keep a cell as text

Row = tuple[int, list[str]]  # with its line


class CsvFile:
    def __init__(self, path: Path) -> None:
        self.source = printable(str(path))
        data = read_limited(path, LARGEST)
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise InputError(f"{self.source} is a workbook.", "Save it as CSV.")
        self._text = decoded_text(data).rstrip("\x1a")
        if self._text.count("\n") > MOST_LINES:
            raise self._too_long()
        filled = re.finditer(r'(?m)^[ ,;\t|"]*+[^\s,;|"]', self._text)
        if next(islice(filled, MOST_RECORDS + HEAD_ROWS, None), None):
            raise self._too_long()
        self._delimiter = self._find_delimiter()
        self._head = list(islice(self._rows(), HEAD_ROWS))
        if not self._head:
            raise InputError(f"{self.source} is empty.", "Check that it is the right file.")

    @property
    def names(self) -> list[str]:
        """The cells of the likeliest header: the first of the fullest rows."""
        cells = max((cells for _, cells in self._head), key=lambda cells: sum(map(bool, cells)))
        return [printable(cell[:30]) for cell in cells if cell][:12]

    @property
    def evident_column(self) -> str | None:
        """The one column with a known name, unless that stands in what looks like data."""
        fullest = 0
        for _, cells in self._head:
            filled = sum(map(bool, cells))
            if known := [cell for cell in cells if slug(cell) in FORMS]:
                return known[0] if len(known) == 1 and fullest < max(filled, 2) else None
            fullest = max(fullest, filled)
        return None

    def column(self, name: str) -> list[Cell]:
        """The cells below that name; for a number, that column of a file with no header."""
        start, header, index = self._locate(name)
        width = max(i for i, cell in enumerate(header) if cell) + 1 if start else len(header)
        cells = []
        for line, row in self._rows():
            if line <= start or (start and row == header):
                continue
            if any(row[width:]):
                remedy = f"Put a cell with a '{printable(self._delimiter)}' in double quotes."
                message = "This row has more cells than the first."
                raise line_error(self.source, line, message, remedy)
            cells.append(Cell(f"line {line}", row[index] if index < len(row) else ""))
        if len(cells) > MOST_RECORDS:
            raise self._too_long()
        return cells

    def _locate(self, name: str) -> tuple[int, Sequence[str], int]:
        """The header's line and cells, and the column's place among them."""
        first = self._head[0][1]
        if (number := parse_number(name)) is not None and 1 <= number <= len(first):
            return 0, first, number - 1
        for line, cells in self._head:
            places = [i for i, cell in enumerate(cells) if cell and slug(cell) == slug(name)]
            if len(places) > 1:
                message = f"Two columns are called {printable(cells[places[0]])}."
                raise line_error(self.source, line, message, "Rename one.")
            if places:
                return line, cells, places[0]
        raise InputError(
            f"{self.source} has no column '{printable(name[:40])}'.",
            suggestion(name, self.names) or f"It has {', '.join(self.names)}.",
        )

    def _find_delimiter(self) -> str:
        """The one that divides every row from some row on, as a title above them may have none."""
        if declared := re.match(r'"?sep=(.)"?\n', self._text, re.IGNORECASE):
            self._text = self._text[declared.end() - 1 :]
            return declared[1]
        start = _QUOTED.sub("_", self._text[:100_000]).split("\n")
        lines = [line for line in start if line.strip() and not line.startswith("#")][:HEAD_ROWS]
        if any(slug(line) in FORMS for line in lines):
            return _UNDIVIDED
        divided = {mark: sum(mark in line for line in lines) for mark in _DELIMITERS}
        # On a tie a comma loses, as it is also a decimal mark.
        best = max(reversed(divided), key=divided.__getitem__)
        return best if divided[best] * 2 >= max(len(lines), 1) else _UNDIVIDED

    def _rows(self) -> Iterator[Row]:
        text = io.StringIO(f"{self._text}\n{_END}")
        reader = csv.reader(text, delimiter=self._delimiter, skipinitialspace=True)
        line = 1
        with suppress(csv.Error):
            for row in reader:
                if row == [_END]:
                    return
                if row and row[-1].endswith(_END):
                    break
                if len(row) > MOST_COLUMNS:
                    message = f"This row has over {MOST_COLUMNS:,} cells."
                    raise line_error(self.source, line, message, "Save it as CSV again.")
                if any(row) and any(cells := [cell and _clean(cell) for cell in row]):
                    yield line, cells
                line = reader.line_num + 1
        message = "A quote is left open, or this is no CSV file."
        raise line_error(self.source, line, message, "Close the quote, or save it as CSV again.")

    def _too_long(self) -> InputError:
        return InputError(f"{self.source} has more than {MOST_RECORDS:,} rows.", "Split it.")


def _clean(cell: str) -> str:
    cell = cell.strip().strip("\ufeff\u200b").replace("\xa0", " ")
    marked = _AS_TEXT.fullmatch(cell)
    return (marked[1] or marked[2] or "") if marked else cell
