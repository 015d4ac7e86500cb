"""Serving a Wire in this process over each real route. Each helper yields the PORT.

with over("pty", wire) as port, Session(Target(port, "leuze")) as session: ...
"""

from contextlib import contextmanager

from rfidtui.readers.device import Route
from rfidtui.sim import serving
from rfidtui.sim.listener import Place

_SERVERS = {
    "pty": serving.serve_serial,
    "socket": lambda wire: serving.serve_serial(wire, Place()),
    "tcp": serving.serve_tcp,
    "modbus": serving.serve_modbus,
    "dp": serving.serve_dp,
}
# The routes by which a Device can be reached, by its `route`.
ROUTES = {Route.SERIAL: ("pty", "socket"), Route.TCP: ("tcp",), Route.IMAGE: ("modbus", "dp")}


def server(route, wire):
    """A context manager with `port` and `plugged`."""
    return _SERVERS[route](wire)


@contextmanager
def over(route, wire):
    with server(route, wire) as serving:
        yield serving.port
