"""A document of tables, as one self-contained HTML file or as Markdown. All text stays text."""

import html
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rfidtui.core.text import printable


class Row(NamedTuple):
    cells: Sequence[str]
    marked: bool = False  # worth a second look


class Table(NamedTuple):
    headings: Sequence[str]  # none for a list of names and values
    rows: Sequence[Row]
    caption: str = ""


class Section(NamedTuple):
    title: str
    parts: Sequence[Table | str]


class Document(NamedTuple):
    title: str
    origin: str
    verdict: str
    alarming: bool
    sections: Sequence[Section]


_STYLE = """
body { font: 14px/1.4 system-ui, sans-serif; color: #1c2128; background: #fff;
       max-width: 56em; margin: 2em auto; padding: 0 1em; }
h1 { font-size: 1.7em; margin: 0; }
h2 { font-size: 1.2em; margin: 1.6em 0 .4em; border-bottom: 2px solid #1c2128; }
h3 { font-size: 1em; margin: 1.2em 0 .2em; }
h2, h3 { break-after: avoid; }
.origin { color: #57606a; margin: .2em 0 1em; }
.verdict { font-size: 1.15em; font-weight: 600; padding: .5em .8em;
           border-left: 6px solid #1a7f37; background: #e9f7ed; }
.verdict.alarming { border-color: #cf222e; background: #ffebe9; }
table { border-collapse: collapse; width: 100%; }
th, td { text-align: left; vertical-align: top; padding: .25em .6em;
         border-bottom: 1px solid #d0d7de; }
td.short { white-space: nowrap; }
td.long { overflow-wrap: anywhere; }
th { font-size: .9em; color: #57606a; }
tr { break-inside: avoid; }
h3 + table { table-layout: fixed; overflow-wrap: anywhere; }
h3 + table th:nth-child(2) { width: 30%; }
.facts td:first-child { width: 11em; color: #57606a; }
.marked { font-weight: 600; background: #fff5cc; }
.signatures { display: flex; gap: 2em; margin-top: 4.5em; break-inside: avoid; }
.signatures span { flex: 1; border-top: 1px solid #1c2128; color: #57606a; font-size: .9em; }
@page { margin: 16mm; }
@media print { body { font-size: 10pt; margin: 0; max-width: none; print-color-adjust: exact; } }
"""
_SIGNATURES = ("Place and line", "Name", "Signature")
LONGEST_WORD = 24  # characters; a longer one may be broken
SHORT_TEXT = 16  # characters that a cell keeps on one line


def as_html(document: Document) -> str:
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        _tag("title", f"{document.title}: {document.origin}"),
        f"<style>{_STYLE}</style></head><body>",
        _tag("h1", document.title),
        _tag("p", document.origin, "origin"),
        _tag("p", document.verdict, "verdict alarming" if document.alarming else "verdict"),
    ]
    for section in document.sections:
        lines.append(_tag("h2", section.title))
        for part in section.parts:
            lines += _html_table(part) if isinstance(part, Table) else [_tag("p", part)]
    signatures = "".join(_tag("span", label) for label in _SIGNATURES)
    return "\n".join([*lines, f'<div class="signatures">{signatures}</div></body></html>\n'])


def as_markdown(document: Document) -> str:
    blocks = [f"# {document.title}", _escaped(document.origin), f"**{document.verdict}**"]
    for section in document.sections:
        blocks.append(f"## {section.title}")
        for part in section.parts:
            blocks.append("\n".join(_md_table(part)) if isinstance(part, Table) else _escaped(part))
    return "\n\n".join(blocks) + "\n"


def _tag(name: str, text: str, style: str = "") -> str:
    attribute = f' class="{style}"' if style else ""
    return f"<{name}{attribute}>{html.escape(printable(text))}</{name}>"


def _html_table(table: Table) -> Iterator[str]:
    if table.caption:
        yield _tag("h3", table.caption)
    if table.headings:
        yield f"<table><thead><tr>{''.join(_tag('th', h) for h in table.headings)}</tr></thead>"
    else:
        yield '<table class="facts">'
    for row in table.rows:
        start = '<tr class="marked">' if row.marked else "<tr>"
        yield f"{start}{''.join(map(_html_cell, row.cells))}</tr>"
    yield "</table>"


def _html_cell(text: str) -> str:
    long = any(len(word) > LONGEST_WORD for word in text.split())
    return _tag("td", text, "long" if long else "short" if len(text) <= SHORT_TEXT else "")


def _md_table(table: Table) -> Iterator[str]:
    if table.caption:
        yield f"### {_escaped(table.caption)}\n"
    headings = table.headings or ("", "")
    yield f"| {' | '.join(headings)} |"
    yield "|---" * len(headings) + "|"
    for row in table.rows:
        cells = [_escaped(cell.strip()) for cell in row.cells]
        yield f"| {' | '.join(f'**{c}**' if c and row.marked else c for c in cells)} |"


def _escaped(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<|&~$]|^[#>+-](?=.)", r"\\\g<0>", printable(text))
