import compileall
import subprocess
from contextlib import ExitStack

import pytest
from hypothesis import HealthCheck, settings

from rfidtui.readers.registry import find_device
from rfidtui.sim.wire import Wire
from tests.links.routes import over
from tests.support import COMMAND, Bench

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


def pytest_configure(config):
    # An editable install has no bytecode, and hundreds of tests start the command.
    if not hasattr(config, "workerinput"):
        compileall.compile_dir(config.rootpath / "rfidtui", quiet=1)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Keeps every test, and every process that it starts, out of the user's own folders."""
    folder = tmp_path / "home"
    monkeypatch.setenv("HOME", str(folder))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(folder / "config"))
    monkeypatch.setenv("XDG_DATA_HOME", str(folder / "data"))
    for name in ("RFIDTUI_PASSWORD", "RFIDTUI_NEW_PASSWORD"):
        monkeypatch.delenv(name, raising=False)
    return folder


@pytest.fixture
def connect():
    """`connect("leuze")` gives a connected Bench on the default model, with an empty field.

    `sim` is a model's name or a ready simulator; `start=False` leaves connecting to the test.
    With a `route` of tests/links/routes.py, it is reached over a real pty or socket.
    """
    with ExitStack() as stack:

        def connect(device, sim=None, *, start=True, route=None, **options):
            if sim is None or isinstance(sim, str):
                kind = find_device(device)
                sim = kind.simulator(sim or next(iter(kind.models)))
            wire = Wire(sim)
            bench = Bench(device, wire, route and stack.enter_context(over(route, wire)), **options)
            stack.callback(bench.session.close)
            return bench.start() if start else bench

        yield connect


@pytest.fixture
def serve():
    """`serve("leuze", "--hold")` starts `rfidtui sim` in another process and gives its PORT."""
    processes = []

    def serve(*args):
        process = subprocess.Popen(
            [COMMAND, "sim", *args], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True
        )
        processes.append(process)
        port = process.stdout.readline().strip()
        assert port, "the simulator did not start"
        return port

    yield serve
    for process in processes:
        process.terminate()
        process.communicate()
