"""The server for each way to reach a simulated reader."""

import os

from rfidtui.core.image import ImageSizes
from rfidtui.sim.extras import require
from rfidtui.sim.listener import Listener, Place
from rfidtui.sim.server import Endpoint, Server, StreamServer
from rfidtui.sim.wire import Wire

HAS_PTYS = hasattr(os, "openpty")
STATION = 5


def serve_serial(wire: Wire, listen: Place | None = None) -> Server:
    """On a pty, or as behind a device server."""
    return StreamServer(wire, _line(wire.simulator.baud, listen))


def serve_tcp(wire: Wire, listen: Place | None = None) -> Server:
    return StreamServer(wire, Listener("tcp", listen or Place()))


def serve_modbus(
    wire: Wire, listen: Place | None = None, usual: ImageSizes | None = None
) -> Server:
    require("modbus")
    from rfidtui.sim.modbus import ModbusServer

    return ModbusServer(wire, listen or Place(), usual)


def serve_dp(wire: Wire, listen: Place | None = None, station: int = STATION) -> Server:
    require("profibus")
    from rfidtui.sim.dp_slave import BAUD, DpServer

    return DpServer(wire, _line(BAUD, listen), station)


def _line(baud: int | None, listen: Place | None) -> Endpoint:
    if listen or not HAS_PTYS:
        return Listener("socket", listen or Place())
    from rfidtui.sim.pty import Pty

    return Pty(baud)
