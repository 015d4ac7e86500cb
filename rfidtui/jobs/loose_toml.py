"""TOML as people type it, with the line on which each value stands."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from rfidtui.core.errors import InputError
from rfidtui.core.text import printable, slug
from rfidtui.jobs.files import line_error, refuse_newer

Place = tuple[str, ...]  # a key below its tables, each part as a slug

LONGEST_LINE = 2000  # characters; tomllib takes minutes over a key of many parts

_TYPOGRAPHY = str.maketrans("\u201c\u201d\u201e\u2018\u2019", '"""\'\'')
_BEFORE_COMMENT = re.compile(r"""(?:[^#"']++|"(?:[^"\\]|\\.)*+"?|'[^']*+'?)*+""")
_ASSIGNMENT = re.compile(
    r"""(?P<key>[^=#\[]+)=\s*+(?:(?P<quoted>"[^"]*"|'[^']*')|(?P<bare>[^"'#;\[{]*+))"""
    r"\s*(?:[#;].*)?"
)
_PLAIN_VALUE = re.compile(r"0|-?[1-9][0-9]*|0x[0-9A-Fa-f]+|true|false|")


@dataclass(frozen=True, slots=True)
class Entry:
    place: Place
    value: object
    line: int


def read_table(text: str, source: str) -> dict[str, Any]:
    return _read(text, source)[0]


def require_format(table: dict[str, Any], known: int) -> None:
    """For a caller that names the file itself."""
    refuse_newer("It", table.get("format"), known)
    if table.get("format") != known:
        raise InputError(f"It lacks format = {known}.")


def read_entries(text: str, source: str) -> list[Entry]:
    """Every value, in the file's order."""
    document, text = _read(text, source)
    lines = _lines(text)
    entries = [Entry(place, value, _nearest(lines, place)) for place, value in _leaves(document)]
    return sorted(entries, key=lambda entry: entry.line)


def _read(text: str, source: str) -> tuple[dict[str, Any], str]:
    """The document and its text, which is tidied first if it is no strict TOML."""
    try:
        return _parse(text, source), text
    except InputError:
        text = "\n".join(_tidied(text.split("\n")))
        return _parse(text, source), text


def _parse(text: str, source: str) -> dict[str, Any]:
    for number, row in enumerate(text.split("\n"), 1):
        setting = len(row) > LONGEST_LINE and _BEFORE_COMMENT.match(row)
        if setting and len(setting[0].strip()) > LONGEST_LINE:
            raise line_error(source, number, "This is too long for a setting.", "Check the file.")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        cause, _, place = str(error).rpartition(" (at ")
        found = re.match(r"line (\d+)", place)
        line = int(found[1]) if found else text.rstrip().count("\n") + 1
        if "overwrite" in cause or "twice" in cause:
            raise line_error(source, line, "This is given twice.", "Keep one.") from None
        remedy = 'Write each setting on a line of its own, as name = "value".'
        raise line_error(source, line, f"{printable(cause[:60])}.", remedy) from None
    except (ValueError, RecursionError):  # a number of thousands of digits, or endless brackets
        raise InputError(f"{printable(source)} is not TOML.", "Check the name.") from None


def _tidied(lines: list[str]) -> Iterator[str]:
    """Line for line: no title, odd spaces, curly quotes or semicolons, and quotes around words."""
    begun = False
    for line in lines:
        line = re.sub(r"\s", " ", line.translate(_TYPOGRAPHY)).strip(" \ufeff\x1a")
        if line.startswith(("#", ";")):
            yield ""
        elif match := _ASSIGNMENT.fullmatch(line):
            begun = True
            value = match["quoted"] or match["bare"].strip()
            if not match["quoted"] and not _PLAIN_VALUE.fullmatch(value):
                value = f"'{value}'"
            yield f"{match['key'].strip().replace(' ', '-')} = {value}"
        elif line.startswith("["):
            begun = True
            yield re.sub(r"(?<=[A-Za-z]) +(?=[0-9])", ".", line.partition(";")[0])
        else:
            yield line if begun else ""


def _leaves(table: dict[str, Any], above: Place = ()) -> Iterator[tuple[Place, object]]:
    for key, value in table.items():
        place = (*above, slug(key))
        if isinstance(value, dict) and len(place) < 3:
            yield from _leaves(value, place)
        else:
            yield place, value


def _lines(text: str) -> dict[Place, int]:
    """Where each table and key stands, which tomllib does not tell."""
    lines: dict[Place, int] = {}
    table: Place = ()
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        if line.startswith("["):
            table = _place(line.lstrip("[").partition("]")[0])
            lines[table] = number
        elif "=" in line and not line.startswith("#"):
            lines[table + _place(line.partition("=")[0])] = number
    return lines


def _place(dotted: str) -> Place:
    return tuple(slug(part.strip().strip("\"'")) for part in dotted.split("."))


def _nearest(lines: dict[Place, int], place: Place) -> int:
    """A key inside an inline table has the line of that table."""
    places = (place[:size] for size in range(len(place), 0, -1))
    return next((lines[known] for known in places if known in lines), 1)
