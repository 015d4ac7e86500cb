"""`rfidtui sim`: a simulated reader for other programs to connect to."""

import re
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import suppress

import click

from rfidtui.core.errors import InputError
from rfidtui.core.text import printable
from rfidtui.readers.device import Device, Route
from rfidtui.readers.registry import find_device
from rfidtui.sim import serving
from rfidtui.sim.listener import Place
from rfidtui.sim.orders import USAGE, obey
from rfidtui.sim.server import Server
from rfidtui.sim.wire import Wire

LONGEST_LINE = 1024


@click.command(epilog="Example: rfidtui sim leuze --hold --fault noise")
@click.argument("name", metavar="DEVICE")
@click.option("--listen", metavar="HOST:PORT", help="Serve on TCP; port 0 picks a free one.")
@click.option("--model", help="Which model and heads to simulate.")
@click.option("--hold", is_flag=True, help="Keep the first tag on each head.")
@click.option("--empty", is_flag=True, help="Start with no tag.")
@click.option("--fault", "faults", metavar="NAME", multiple=True, help="Start with this fault.")
@click.option("--unpaced", is_flag=True, help="Send at full speed, not at the baud rate.")
@click.option("-b", "--baud", type=int, help="The reader's baud rate.")
def sim(
    name: str,
    listen: str | None,
    model: str | None,
    hold: bool,
    empty: bool,
    faults: tuple[str, ...],
    unpaced: bool,
    baud: int | None,
) -> None:
    """Serve a simulated reader, with tags passing.

    The first output line is the PORT to connect to. Lines on standard input drive it: place,
    remove, hold or run, each with an optional channel, and fault NAME on or off.
    """
    if hold and empty:
        raise InputError("--hold and --empty contradict each other.", "Give one of them.")
    device = find_device(name)
    wire = _wire(device, model, baud, paced=not unpaced)
    for field in wire.simulator.fields.values():
        if field.stock and not empty:
            field.hold() if hold else field.run()
    for fault in faults:
        wire.switch(fault)
    _end_on_signals()
    with suppress(KeyboardInterrupt), _server(device, wire, _place(listen)) as server:
        click.echo(server.port)
        _say(f"Simulating {device.title}. Connect with: rfidtui '{server.port}' -d {device.name}")
        _say(f"Type {USAGE}. Ctrl-C ends it.")
        _take_orders(wire)
        while True:
            time.sleep(3600)


def _wire(device: Device, model: str | None, baud: int | None, *, paced: bool) -> Wire:
    simulator = device.simulator(model or next(iter(device.models)))
    if baud is not None:
        if baud not in device.bauds:
            rates = ", ".join(map(str, sorted(device.bauds)))
            raise InputError(
                f"{device.title} does not run at {baud} baud.",
                f"Choose from {rates}." if rates else "Leave out -b.",
            )
        simulator.baud = baud
    return Wire(simulator, paced=paced)


def _server(device: Device, wire: Wire, listen: Place | None) -> Server:
    if device.route is Route.TCP:
        return serving.serve_tcp(wire, listen)
    return serving.serve_serial(wire, listen)


def _place(listen: str | None) -> Place | None:
    if listen is None:
        return None
    found = re.fullmatch(r"(?:\[?([\w.:%-]*?)\]?:)?([0-9]{1,5})", listen.strip())
    if not found or int(found[2]) > 0xFFFF:
        raise InputError(
            f"Cannot listen on '{printable(listen[:60])}'.",
            "Give HOST:PORT, as in 127.0.0.1:4001; port 0 picks a free one.",
        )
    return Place(found[1] or Place().host, int(found[2]))


def _end_on_signals() -> None:
    """So that the pty's link is removed."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if sys.platform != "win32":
        if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # as under nohup
            signal.signal(signal.SIGHUP, signal.default_int_handler)
        # In a shell's background, reading the terminal would otherwise stop the process.
        signal.signal(signal.SIGTTIN, signal.SIG_IGN)


def _take_orders(wire: Wire) -> None:
    for line in filter(str.strip, _lines()):
        try:
            _say(obey(wire, line))
        except InputError as error:
            _say(str(error))


def _lines() -> Iterator[str]:
    with suppress(OSError):
        while sys.stdin and (line := sys.stdin.buffer.readline(LONGEST_LINE)):
            yield line.decode(errors="replace")


def _say(text: str) -> None:
    with suppress(OSError):  # nobody listens, which is no reason to stop serving
        click.echo(text, err=True)
