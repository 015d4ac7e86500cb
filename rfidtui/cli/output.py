"""Results go to standard output; progress and messages to standard error."""

import json
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

import click

from rfidtui.core.errors import InputError
from rfidtui.core.text import printable


def show(*lines: str) -> None:
    _write("".join(f"{printable(line)}\n" for line in lines))


def show_json(*rows: Mapping[str, object]) -> None:
    show(*map(json.dumps, rows))


def show_table(rows: Iterable[Sequence[str]]) -> None:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    show(*("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells))


def say(message: str) -> None:
    with suppress(OSError):  # the terminal may have gone, and the job must still end properly
        print(f"{_wipe()}{printable(message)}", file=sys.stderr, flush=True)


def say_progress(done: int, total: int, text: str) -> None:
    say_live(f"{text} {100 * done // total}%" if done < total else "")


def say_live(line: str) -> None:
    """One line that overwrites itself, on a terminal only. An empty one wipes it."""
    if wipe := _wipe():
        with suppress(OSError):
            print(f"{wipe}{printable(line)}", end="", file=sys.stderr, flush=True)


def _wipe() -> str:
    return f"\r{' ' * 79}\r" if sys.stderr.isatty() else ""


def _write(text: str) -> None:
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        # Python flushes again at exit, and would complain there.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise click.exceptions.Exit(0) from None
        raise InputError(f"Cannot write the output: {error.strerror}.") from error
