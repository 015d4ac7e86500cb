"""`sim`: a simulated reader for other programs to connect to."""

import io
import re
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress

import click

from rfidtui.cli.interrupts import LONGEST_WAIT
from rfidtui.cli.options import DEVICES, Number
from rfidtui.cli.output import say, show, show_json
from rfidtui.cli.plain_flags import plain_flags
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


@click.command()
@click.argument("name", metavar="DEVICE", shell_complete=DEVICES.shell_complete)
@click.option("--listen", metavar="HOST:PORT", help="Serve on TCP; port 0 picks a free one.")
@click.option("--model", help="Which model and heads to simulate.")
@click.option("--hold", is_flag=True, help="Keep the first tag on each head.")
@click.option("--empty", is_flag=True, help="Start with no tag.")
@click.option("--fault", "faults", metavar="NAME", multiple=True, help="Start with this fault.")
@click.option("--unpaced", is_flag=True, help="Send at full speed, not at the baud rate.")
@click.option("-b", "--baud", type=Number(1), metavar="RATE", help="The reader's baud rate.")
@click.option(
    "--route",
    type=click.Choice(["modbus", "dp"], case_sensitive=False),
    help="For a fieldbus reader: Modbus/TCP (the default), or a PROFIBUS DP slave.",
)
@click.option(
    "--station", type=Number(0, 126), metavar="N", help="The DP slave's address; 5 by default."
)
@plain_flags
def sim(
    name: str,
    listen: str | None,
    model: str | None,
    hold: bool,
    empty: bool,
    faults: tuple[str, ...],
    unpaced: bool,
    baud: int | None,
    route: str | None,
    station: int | None,
    as_json: bool,
) -> None:
    """Serve a simulated reader, with tags passing.

    The first output line is the PORT to connect to. Lines on standard input drive it: place,
    remove, hold or run, each with an optional channel, and fault NAME on or off.

    Example: rfidtui sim leuze --hold --fault noise
    """
    if hold and empty:
        raise InputError("--hold and --empty contradict each other.", "Give one of them.")
    device = find_device(name)
    wire = _wire(device, model, baud, paced=not unpaced)
    for field in wire.simulator.fields.values():
        if field.stock and not empty:
            (field.hold if hold else field.run)()
    for fault in faults:
        wire.switch(fault)
    if sys.platform != "win32":
        # In a shell's background, reading the terminal would otherwise stop the process.
        signal.signal(signal.SIGTTIN, signal.SIG_IGN)
    server = _server(device, wire, _place(listen), route, station)
    with suppress(KeyboardInterrupt), server:
        if as_json:
            show_json({"port": server.port, "device": device.name})
        else:
            show(server.port)
        say(f"Simulating {device.title}. Connect with: rfidtui '{server.port}' -d {device.name}")
        say(f"Type {USAGE}. Ctrl-C ends it.")
        threading.Thread(target=_take_orders, args=(wire,), daemon=True).start()
        while True:
            time.sleep(LONGEST_WAIT)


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


def _server(
    device: Device, wire: Wire, listen: Place | None, route: str | None, station: int | None
) -> Server:
    if route and device.route is not Route.IMAGE:
        raise InputError(f"{device.title} is no fieldbus reader.", "Leave out --route.")
    if route == "dp":
        return serving.serve_dp(wire, listen, serving.STATION if station is None else station)
    if station is not None:
        raise InputError("Only a PROFIBUS DP slave has a station address.", "Add --route dp.")
    if device.route is Route.IMAGE:
        return serving.serve_modbus(wire, listen, device.image)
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


def _take_orders(wire: Wire) -> None:
    for line in filter(str.strip, _lines()):
        try:
            say(obey(wire, line))
        except InputError as error:
            say(str(error))


def _lines() -> Iterator[str]:
    # Unbuffered, as Python cannot exit while a thread waits inside the buffer's lock.
    with suppress(OSError), io.FileIO(sys.stdin.fileno(), closefd=False) as stdin:
        while line := stdin.readline(LONGEST_LINE):
            yield line.decode(errors="replace")
