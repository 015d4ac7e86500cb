import threading
import time

import pytest

from rfidtui.core.errors import Cancelled, InputError, LinkError, NoReply, OnlyEcho, OnlyNoise
from rfidtui.jobs.detect import OneWay, detect
from rfidtui.jobs.probe import Answer, Probe
from rfidtui.jobs.session import Target
from rfidtui.links.simulated import open_simulated
from rfidtui.readers.registry import find_device
from rfidtui.sim.wire import Wire
from tests.jobs.diagnosis_support import QUICK, SERIAL_DEVICES, stored_state, wire_to
from tests.links.routes import over
from tests.support import Script

RATES = [(name, baud) for name in SERIAL_DEVICES for baud in find_device(name).bauds]
PAIRS = [(one, other) for one in SERIAL_DEVICES for other in SERIAL_DEVICES]


class AnyRate(Wire):
    """As on a pty whose other end never looks at the baud rate."""

    _garbled = False


@pytest.fixture
def find(monkeypatch):
    """Detects on a paced wire with the real waits, against a clock that only those waits move.

    `find.seconds` is how long the last search took on it.
    """
    now = [time.monotonic()]

    def wait(seconds):
        now[0] += seconds + 1e-6

    def find(wire, device=None, baud=None, **options):
        start = now[0]
        with monkeypatch.context() as patch:
            patch.setattr(time, "monotonic", lambda: now[0])
            patch.setattr(wire._changed, "wait", wait)
            patch.setattr(wire, "paced", True)
            try:
                return detect(Target("bench", device, baud), wire=wire, **options)
            finally:
                find.seconds = now[0] - start

    return find


@pytest.mark.parametrize(("name", "baud"), RATES)
def test_each_reader_is_found_at_each_of_its_rates_in_time(find, name, baud):
    found = find(wire_to(name, baud=baud))
    assert (found.target.device, found.target.baud) == (name, baud)
    assert found.model
    assert find.seconds < (2.5 if baud == find_device(name).bauds[0] else 14)


@pytest.mark.parametrize("name", ["leuze", "iph350", "identcontrol"])
@pytest.mark.parametrize("cable", [Wire, AnyRate])
def test_a_slow_reader_is_found_at_its_own_rate(find, name, cable):
    wire = cable(wire_to(name).simulator)
    wire.switch("delay")
    wire.delay = 0.7
    assert find(wire).target == Target("bench", name, find_device(name).bauds[0])


@pytest.mark.parametrize("name", SERIAL_DEVICES)
def test_a_noisy_line_does_not_hide_the_reader(find, name):
    assert find(wire_to(name, faults=["noise"])).target.device == name


@pytest.mark.parametrize("name", SERIAL_DEVICES)
def test_a_reader_that_hears_every_rate_is_given_its_factory_rate(find, name):
    found = find(AnyRate(wire_to(name).simulator))
    assert (found.target.device, found.target.baud) == (name, find_device(name).bauds[0])


@pytest.mark.parametrize("name", SERIAL_DEVICES)
@pytest.mark.parametrize("fault", ["echo", "split"])
def test_a_harmless_fault_of_the_wire_does_not_hide_the_reader(find, name, fault):
    assert find(wire_to(name, faults=[fault])).target.device == name


@pytest.mark.parametrize(
    ("name", "route", "baud"),
    [("leuze", "pty", 9600), ("iph350", "socket", None), ("identcontrol-tcp", "tcp", None)],
)
def test_over_a_real_port(name, route, baud):
    steps = []
    with over(route, wire_to(name)) as port:
        found = detect(Target(port), steps.append)
    assert (found.target.device, found.target.baud) == (name, baud)
    assert steps[0].text == "Listening"
    assert any(name in step.text for step in steps)
    assert steps[-1].done == steps[-1].total


@pytest.mark.parametrize(("prober", "reader"), PAIRS)
def test_no_probe_changes_a_reader_or_passes_for_another(connect, prober, reader):
    wire = wire_to(reader, tags=True)
    before = connect(reader, wire.simulator)
    expected = stored_state(before)
    before.session.close()
    link = open_simulated(wire, wire.simulator.baud)
    answers = [Probe(find_device(prober), link).ask(QUICK) for _ in range(2)]
    link.close()
    assert (Answer.CLEAN in answers) == (prober == reader)
    wire.simulator.tick(time.monotonic() + 5)  # the reader gives up on half a frame
    wire.read(0)
    assert stored_state(connect(reader, wire.simulator)) == expected


def test_only_probes_are_sent_to_what_is_no_reader(find):
    script = Script({}, baud=9600)
    with pytest.raises(NoReply, match="nothing at all was heard"):
        find(AnyRate(script))
    assert set(script.received) == {b"VE\x9b\x03", b"\x02V\r\n", b"\x021001\x03\x01"}
    assert find.seconds < 14.5


def test_an_echo_alone_is_named(find):
    with pytest.raises(OnlyEcho, match="our own bytes"):
        find(wire_to("leuze", faults=["echo", "drop"]), "leuze")


def test_bytes_that_make_no_frame_are_named(find):
    wire = wire_to("leuze")
    wire.on_frame = lambda frame: [b"\xf8\x80\xfe"]
    with pytest.raises(OnlyNoise, match="baud rate"):
        find(wire, "leuze")


def test_a_reader_that_talks_and_does_not_hear_is_named(find):
    wire = Wire(Script({b"\x02V\r\n": b"\x020@00101000000011AAAF6\r\n"}, baud=9600))
    with pytest.raises(OneWay, match="TX"):
        find(wire, "leuze")


def test_device_and_rate_narrow_the_search_unless_it_goes_everywhere(find):
    wire = wire_to("iph350", baud=4800)
    with pytest.raises(NoReply, match="Leave out -b and -d"):
        find(wire, "leuze", 9600)
    found = find(wire, "leuze", 9600, everywhere=True).target
    assert (found.device, found.baud) == ("iph350", 4800)


def test_it_can_be_stopped(find):
    stop = threading.Event()
    with pytest.raises(Cancelled):
        find(wire_to("iph350"), on_progress=lambda step: stop.set(), stop=stop)


def test_what_cannot_be_searched_is_refused(tmp_path):
    with pytest.raises(InputError, match="Name the reader with -d"):
        detect(Target("modbus://127.0.0.1:1"))
    with pytest.raises(InputError, match="No reader that rfidtui knows runs at 31250"):
        detect(Target("bench", baud=31250))
    with pytest.raises(LinkError, match="no port"):
        detect(Target(str(tmp_path / "ttyUSB9")))
