"""Results go to standard output; progress and messages to standard error."""

import io
import json
import os
import select
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

import click

from rfidtui.core.text import printable

LONGEST_LIVE = 77  # characters

_failure: OSError | None = None  # why standard output takes no more
_live = 0  # the length of the line that overwrites itself


def prepare_streams() -> None:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # closed by the caller; the port must not get its number
            setattr(sys, name, open(os.devnull, mode))  # noqa: PTH123, SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def show(*lines: str) -> None:
    """Never raises: output that nobody takes must not cut a job short, or hide its exit code."""
    global _failure
    say_live("")
    try:
        sys.stdout.write("".join(f"{printable(line)}\n" for line in lines))
        sys.stdout.flush()
    except OSError as error:
        _failure = error
        _discard(sys.stdout.fileno())
        if results_lost():
            say(f"Error: Cannot write the output: {error.strerror}.")
            say("Check where it goes, and the free space there.")


def show_json(*rows: Mapping[str, object]) -> None:
    show(*map(json.dumps, rows))


def show_table(rows: Iterable[Sequence[str]]) -> None:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    show(*("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells))


def results_lost() -> bool:
    """Whether output was wanted and could not be written; a closed pipe wants no more."""
    return _failure is not None and not isinstance(_failure, BrokenPipeError)


def stop_if_unread() -> None:
    """Ends a stream whose output has nowhere to go, also while it has nothing to say."""
    if _failure or _pipe_closed():
        raise click.exceptions.Exit(0)


def say(message: str) -> None:
    say_live("")
    _tell(f"{printable(message)}\n")


def say_progress(done: int, total: int, text: str) -> None:
    say_live(f"{text} {100 * done // total}%" if done < total else "")


def say_live(line: str) -> None:
    """One line that overwrites itself, on a terminal only. An empty one wipes it."""
    global _live
    if (line or _live) and sys.stderr.isatty():
        line = printable(line)[:LONGEST_LIVE]
        _tell(f"\r{' ' * (_live + len('^C'))}\r{line}")
        _live = len(line)


def ring(times: int = 1) -> None:
    _tell("\a" * times)


def _tell(text: str) -> None:
    try:
        sys.stderr.write(text)
        sys.stderr.flush()
    except OSError:  # the terminal may have gone, and the job must still end properly
        _discard(sys.stderr.fileno())


def _discard(stream: int) -> None:
    """Python flushes again at exit, and would complain there."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream)


def _pipe_closed() -> bool:
    if sys.platform != "win32":
        with suppress(OSError):
            poller = select.poll()
            poller.register(sys.stdout, select.POLLERR)
            return any(events & select.POLLERR for _, events in poller.poll(0))
    return False
