"""`decode` and `encode`, which need no port."""

import os
import sys
from collections.abc import Iterable
from dataclasses import asdict

import click

from rfidtui.cli.invocation import interactive
from rfidtui.cli.options import DEVICES
from rfidtui.cli.output import say, show, show_json, show_table
from rfidtui.cli.plain_flags import plain_flags
from rfidtui.core.errors import CheckFailed, InputError
from rfidtui.core.frames import Frame, Role, Span
from rfidtui.core.text import hexed, spaced
from rfidtui.core.textfile import decoded_text
from rfidtui.jobs import telegrams
from rfidtui.jobs.records import frame_record
from rfidtui.readers.console import parse_line
from rfidtui.readers.device import Device
from rfidtui.readers.registry import DEVICE_NAMES, find_device

_device = click.option(
    "-d",
    "--device",
    "name",
    type=DEVICES,
    required=True,
    metavar="DEVICE",
    help=f"One of {', '.join(DEVICE_NAMES)}.",
)


@click.command()
@_device
@click.option("--reply", is_flag=True, help="The bytes came from the reader.")
@click.option("--diagnostics", is_flag=True, help="They are a fieldbus diagnostics block.")
@plain_flags
@click.argument("words", metavar="[BYTES]", nargs=-1)
def decode(
    name: str, reply: bool, diagnostics: bool, as_json: bool, words: tuple[str, ...]
) -> None:
    """Explain a request or a reply, byte by byte.

    Takes 1D 02, .1D.02, 1d02, 0x1D,0x02, 16#1D, B#16#1D and W#16#1D02, as BYTES or on standard
    input.

    Example: rfidtui decode -d identcontrol --reply 35 31 66 03
    """
    device = find_device(name)
    if not words and interactive():
        say(f"Paste the bytes, then press Enter and Ctrl-{'Z' if os.name == 'nt' else 'D'}.")
    text = " ".join(words) or decoded_text(sys.stdin.buffer.read(2 * telegrams.LONGEST_INPUT + 4))
    if diagnostics:
        _show_diagnostics(device, text, as_json)
        return
    frames = [frame.masked() for frame in telegrams.explain(device, text, reply)]
    hint = telegrams.swap_hint(device, text, reply)
    for frame in frames:
        if as_json:
            parts = [_part(frame.raw, span) for span in frame.spans]
            show_json(frame_record(frame) | {"parts": parts} | ({"hint": hint} if hint else {}))
        else:
            show(f"{frame.hex}  {frame.summary}")
            _show_spans(frame.raw, frame.spans)
    if hint:
        say(hint)
    _require_good(frames, reply)


@click.command()
@_device
@plain_flags
@click.argument("words", metavar="TEXT", nargs=-1, required=True)
def encode(name: str, as_json: bool, words: tuple[str, ...]) -> None:
    """Print the wire bytes of a console line.

    For PROFIBUS it assumes the largest module. A password in the line is printed too.

    Example: rfidtui encode -d identcontrol-profibus SR1000002
    """
    device = find_device(name)
    request = parse_line(device.protocol(None), " ".join(words))
    raw = telegrams.compose(device, request)
    if as_json:
        show_json({"operation": request.code, "raw": hexed(raw), "summary": request.summary})
    else:
        show(spaced(raw))


def _show_diagnostics(device: Device, text: str, as_json: bool) -> None:
    raw, spans = telegrams.explain_diagnostics(device, text)
    if as_json:
        parts = [_part(raw, span) for span in spans]
        show_json({"summary": "device diagnostics", "data": hexed(raw), "parts": parts})
    else:
        _show_spans(raw, spans)


def _part(raw: bytes, span: Span) -> dict[str, object]:
    return asdict(span) | {"raw": hexed(raw[span.start : span.end])}


def _show_spans(raw: bytes, spans: Iterable[Span]) -> None:
    show_table(("", *telegrams.span_cells(raw, span)) for span in spans)


def _require_good(frames: list[Frame], reply: bool) -> None:
    bad = [frame for frame in frames if frame.role is Role.BAD]
    remedy = (
        f"Check the bytes and -d; for a {'request, leave out' if reply else 'reply, add'} --reply."
    )
    if len(bad) == len(frames):
        raise InputError(f"These bytes are no valid {'reply' if reply else 'request'}.", remedy)
    if bad:
        raise CheckFailed("Some of these bytes belong to no valid frame.", remedy)
