"""`bus config` and `bus address`."""

from dataclasses import asdict

import click

from rfidtui.cli.invocation import Invocation
from rfidtui.cli.options import Number, with_port
from rfidtui.cli.output import say, show, show_json, show_table
from rfidtui.core.errors import InputError
from rfidtui.core.risk import Risk
from rfidtui.core.text import hexed, spaced
from rfidtui.jobs.bus import KEPT_ONLY_AT_FF, Station, inspect_station, port_for, set_address
from rfidtui.jobs.session import Target
from rfidtui.jobs.telegrams import span_cells
from rfidtui.sim.dp_config import UNSET_STATION


@click.group()
def bus() -> None:
    """Commission a PROFIBUS station through an RS-485 port.

    For one unit on the bench, at 9.6 or 19.2 kbit/s. No other master may be on the bus, and a USB
    adapter may be too slow. Without station= in the PORT, the station is 126.

    Example: rfidtui bus config '/dev/ttyUSB0?station=5'
    """


@bus.command()
@with_port
def config(call: Invocation) -> None:
    """Ask a station for its configuration and its diagnostics.

    Example: rfidtui bus config '/dev/ttyUSB0?station=5'
    """
    station = inspect_station(_target(call))
    if call.as_json:
        show_json(_record(station))
    else:
        show_table(_rows(station))
        show_table(("", *span_cells(station.diagnostics, span)) for span in station.spans)
    if station.address == UNSET_STATION:
        say("Address 126 is only for commissioning. Give it its own with `rfidtui bus address`.")
    if "gsd=" not in call.target.port.lower():
        port = port_for(call.target, station.address, cfg=hexed(station.config))
        say(f"Without its GSD file, connect to '{port}', adding prm=HEX if it needs parameters.")


@bus.command()
@with_port
@click.argument("new", type=Number())
def address(call: Invocation, new: int) -> None:
    """Give a station the address NEW, and prove that it answers there.

    Example: rfidtui bus address /dev/ttyUSB0 5 --yes
    """
    old = set_address(
        _target(call), new, lambda change: call.confirm(Risk.STORED, [change], [KEPT_ONLY_AT_FF])
    )
    port = port_for(call.target, new)
    if call.as_json:
        show_json({"old": old, "station": new, "port": port})
    else:
        show(f"The station {'already' if old == new else 'now'} answers at address {new}: {port}")


def _target(call: Invocation) -> Target:
    if call.capture:
        raise InputError("PROFIBUS telegrams cannot be captured.", "Leave out --capture.")
    return call.target


def _rows(station: Station) -> list[tuple[str, str]]:
    image = station.image
    size = f" ({image.inputs} bytes in, {image.outputs} out)" if image else ""
    lock = "" if station.master is None else f", locked by master {station.master}"
    return [
        ("Station", f"{station.address} ({station.address:02X} on the switches)"),
        ("Ident number", f"{station.ident:04X}"),
        ("State", station.state + lock),
        ("Configuration", spaced(station.config) + size),
        ("Diagnostics", f"{len(station.diagnostics)} bytes" if station.spans else _raw(station)),
    ]


def _raw(station: Station) -> str:
    return spaced(station.diagnostics) or "none"


def _record(station: Station) -> dict[str, object]:
    outputs, inputs = station.image or (None, None)
    return {
        "station": station.address,
        "ident": f"{station.ident:04X}",
        "state": station.state,
        "master": station.master,
        "cfg": hexed(station.config),
        "inputs": inputs,
        "outputs": outputs,
        "diagnostics": hexed(station.diagnostics),
        "parts": [asdict(span) for span in station.spans],
    }
