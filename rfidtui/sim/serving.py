"""The server for each way to reach a simulated reader."""

import os

from rfidtui.sim.listener import Listener, Place
from rfidtui.sim.server import Endpoint, Server, StreamServer
from rfidtui.sim.wire import Wire

HAS_PTYS = hasattr(os, "openpty")


def serve_serial(wire: Wire, listen: Place | None = None) -> Server:
    """On a pty, or as behind a device server."""
    return StreamServer(wire, _line(wire.simulator.baud, listen))


def serve_tcp(wire: Wire, listen: Place | None = None) -> Server:
    return StreamServer(wire, Listener("tcp", listen or Place()))


def _line(baud: int | None, listen: Place | None) -> Endpoint:
    if listen or not HAS_PTYS:
        return Listener("socket", listen or Place())
    from rfidtui.sim.pty import Pty

    return Pty("tty", baud)
