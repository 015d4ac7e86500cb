"""pyprofibus's master, on our serial link, against the simulated slave on a pty."""

import threading
import time
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from pyprofibus.fdl import FdlTelegram_token

from rfidtui.core.errors import LinkError
from rfidtui.core.image import ImageSizes
from rfidtui.links.opener import opener
from rfidtui.links.profibus import bus, master
from rfidtui.sim.dp_slave import DpServer
from rfidtui.sim.pty import Pty
from rfidtui.sim.wire import Wire
from tests.links.routes import over
from tests.links.support import SMALL, Mirror, await_image, failure, reopened
from tests.support import Script, wait_for

GSD = Path(__file__).with_name("sample.gsd")


class Tapped(Pty):
    """Records what the master sends, and lets a test change what comes back."""

    def __init__(self):
        super().__init__(19200)
        self.requests = []
        self.change = lambda reply: reply

    def receive(self, timeout):
        if data := super().receive(timeout):
            self.requests.append(data)
        return data

    def send(self, data, timeout):
        return super().send(self.change(data), timeout)


@contextmanager
def station(image=SMALL, *, paced=False):
    line = Tapped()
    with DpServer(Wire(Mirror(image), paced=paced), line, 5) as served:
        served.line, served.reader = line, served.wire.simulator
        yield served


@pytest.fixture
def served(capfd):
    with station() as served:
        yield served
    assert capfd.readouterr() == ("", "")


def connect(served, options="station=5&cfg=B7"):
    return closing(opener(f"{served.line.port}?{options}", None, SMALL)())


def test_the_start_up_byte_for_byte(served):
    with connect(served, f"station=5&gsd={GSD}&hold=9") as link:
        assert (link.station, link.baud, served.line.baud) == (5, 19200, 19200)
    sent = list(dict.fromkeys(request.hex(" ").upper() for request in served.line.requests))
    assert sent[:5] == [
        "68 05 05 68 85 81 6D 3C 3E ED 16",  # Slave_Diag
        "10 05 01 49 4F 16",  # FDL status; then the master's own Slave_Diag, as above
        "68 0F 0F 68 85 81 5D 3D 3E 88 FA 02 00 0B 65 00 09 82 07 64 16",  # Set_Prm
        "68 06 06 68 85 81 7D 3E 3E B7 B6 16",  # Chk_Cfg
        "68 05 05 68 85 81 5D 3C 3E DD 16",  # Slave_Diag
    ]
    assert "A2 05 01 7D 00 00 00 00 00 00 00 00 83 16" in sent  # 8 bytes go as SD3


def test_the_exchange_goes_on_and_no_reply_is_lost_while_nobody_reads(served):
    with connect(served) as link:
        link.read(0)
        replies = [bytes([n]) * 8 for n in range(1, 6)]
        cycles = len(served.line.requests)
        for reply in replies:
            served.reader.send(reply)
        wait_for(lambda: len(served.line.requests) > cycles + 10)
        assert [link.read(1)[8:] for _ in replies] == replies


def test_diagnostics_are_fresh_and_do_not_disturb_the_exchange(served):
    with connect(served) as link:
        link.write(b"command!")
        assert link.diagnostics() == b"\x04abc"
        served.reader.report = b"\x04new"
        assert link.diagnostics() == b"\x04new"
        await_image(link, b"command!!dnammoc")
        assert served.reader.received == [b"command!"]


def test_closing_hands_the_station_back(served):
    with connect(served):
        assert served.slave.master == 1
    wait_for(lambda: served.slave.master == 0xFF)


def test_the_largest_module_at_the_real_pace_of_9600_baud():
    with (
        station(ImageSizes(64, 64), paced=True) as served,
        closing(opener(served.port, 9600, SMALL)()) as link,
    ):
        link.write(bytes(range(64)))
        await_image(link, bytes(range(64)) + bytes(range(64))[::-1])


def test_an_echoing_adapter(served):
    served.line.change = lambda reply: served.line.requests[-1] + reply
    with connect(served) as link:
        link.write(b"\xe5" * 8)
        await_image(link, b"\xe5" * 16)


def test_a_damaged_reply_is_asked_for_again(served):
    def damage_once(reply):
        if b"!dnammoc" not in reply:
            return reply
        served.line.change = lambda reply: reply
        return reply.replace(b"!", b"\xe5")

    with connect(served) as link:
        served.line.change = damage_once
        link.write(b"command!")
        await_image(link, b"command!!dnammoc")
        assert served.reader.received == [b"command!"]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("station=5&cfg=FF", "rejected the configuration FF.*bus config"),
        ("station=5&cfg=B7&ident=1234", "ident number 0B65, and not 1234"),
    ],
)
def test_a_setup_that_does_not_fit_is_refused_and_frees_the_port(served, options, expected):
    with pytest.raises(LinkError, match=expected):
        connect(served, options)
    with connect(served):
        assert served.slave.exchanging


def test_rejected_parameters(served):
    take = served.slave._set_parameters
    served.slave._set_parameters = lambda master, data, now: take(master, b"", now)
    with pytest.raises(LinkError, match=r"rejected the parameters \(01 02\).*gsd="):
        connect(served, "station=5&cfg=B7&prm=0102")


def test_a_station_of_another_master_is_left_alone(served):
    served.slave.master = 2
    with pytest.raises(LinkError, match="locked by the master at address 2"):
        connect(served)
    assert len(set(served.line.requests)) == 1


def test_no_station_at_that_address(served, monkeypatch):
    monkeypatch.setattr(bus, "SLOT_TIME", 0.02)
    with pytest.raises(LinkError, match=r"station 126 does not answer.*in hex"):
        connect(served, "cfg=B7")


def test_a_station_that_leaves_the_bus(served, monkeypatch):
    with connect(served) as link:
        served.slave.station = 9
        monkeypatch.setattr(bus, "SLOT_TIME", 0.02)
        assert "station 5 left the bus" in failure(link).message
        with pytest.raises(LinkError):
            link.write(b"command!")


def test_a_restarted_station_is_not_sent_the_old_command_again(served):
    open_link = opener(served.port, None, SMALL)
    with closing(open_link()) as link:
        link.write(b"command!")
        served.slave.release()
        assert "left the data exchange" in failure(link).message
    with closing(reopened(open_link)):
        assert served.reader.received.count(b"command!") == 1


def test_a_power_cycle_takes_the_station_out_of_the_exchange(served):
    with connect(served) as link:
        served.wire.switch("restart")
        assert "left the data exchange" in failure(link).message


def test_a_station_that_is_slow_to_get_ready_and_reports_a_fault(served):
    diagnose = served.slave._diagnosis

    def slow(asker):
        ready = sum(b"\x3c\x3e" in request for request in served.line.requests) > 9  # Slave_Diag
        first, *rest = diagnose(asker)
        return bytes([first | 0x08 | (0 if ready else 0x02), *rest])  # Ext_Diag, Station_Not_Ready

    served.slave._diagnosis = slow
    with connect(served):
        assert sum(b"\x3d\x3e" in request for request in served.line.requests) == 1  # Set_Prm


def test_a_computer_that_overruns_the_masters_timers_in_the_start_up(served, monkeypatch):
    run = master._Master.run

    def late(self):
        time.sleep(0.06 if self.getSlaveList()[0].isConnecting() else 0)
        return run(self)

    monkeypatch.setattr(master._Master, "run", late)
    with connect(served):
        assert sum(b"\x3e\x3e\xb7" in request for request in served.line.requests) == 1  # Chk_Cfg


def test_nothing_is_sent_onto_a_bus_with_another_master(monkeypatch):
    monkeypatch.setattr(bus, "LISTENING_TIME", 0.3)
    other = Script({})
    other.tick = lambda now: other.send(bytes(FdlTelegram_token(2, 2).getRawData()))
    with over("pty", Wire(other)) as port, pytest.raises(LinkError, match="another master"):
        opener(f"{port}?cfg=B7", None, SMALL)()
    assert other.received == []


def test_closing_ends_the_masters_thread_even_while_the_station_is_silent(served):
    before = set(threading.enumerate())
    with connect(served):
        served.line.change = lambda reply: b""
    assert set(threading.enumerate()) <= before
