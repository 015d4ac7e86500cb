import os
from contextlib import closing

import pytest

from rfidtui.core.errors import InputError
from rfidtui.core.findings import Stage
from rfidtui.core.risk import Risk
from rfidtui.engine.options import Options
from rfidtui.jobs import doctor
from rfidtui.jobs.doctor import examine
from rfidtui.jobs.doctor_findings import Diagnosis, Verdict
from rfidtui.jobs.doctor_search import reach
from rfidtui.jobs.session import Session, Target
from rfidtui.links.serial_port import open_serial
from rfidtui.readers.line import Loan
from rfidtui.readers.registry import DEVICE_NAMES, all_devices
from rfidtui.sim import serving
from tests.jobs.diagnosis_support import QUICK, SERIAL_DEVICES, stored_state, wire_to
from tests.links.routes import over

MODELS = [(device.name, model) for device in all_devices() for model in device.models]
PLANTS = [(name, code) for name in DEVICE_NAMES for code in wire_to(name).simulator.plants()]
PROMISED = {
    *("no-head", "tag-type-head", "tag-type-tag", "uid-filter", "afi-filter", "trigger"),
    *("password-mode", "several-tags", "interference", "detuning", "temperature"),
    *("write-mode", "address-126"),
}


@pytest.fixture(autouse=True)
def hasty(monkeypatch):
    """With waits this short, the simulator must be as quick to give up on another's probe."""
    monkeypatch.setattr("rfidtui.readers.identcontrol.sim.text.PATIENCE", 0)
    monkeypatch.setattr("rfidtui.readers.identcontrol.examine.TRIGGER_WAIT", QUICK)


def diagnose(wire, device=None, baud=None, *, port="bench", channel=None, read_only=False):
    timeout = 2 * QUICK if wire else None
    diagnosis = Diagnosis(Target(port, device, baud, read_only, timeout))

    def visit():
        with Session(diagnosis.target, wire, Options(pause=0)) as session:
            session.identity()
            session.engine.call(lambda d: examine(d, session, diagnosis, channel), Risk.READ)

    reach(diagnosis, visit, wire=wire)
    assert all(finding.cause and finding.remedy for finding in diagnosis.findings)
    return diagnosis


def codes(diagnosis):
    return [finding.code for finding in diagnosis.findings]


def verdicts(diagnosis):
    return [check.verdict for check in diagnosis.checks]


@pytest.mark.parametrize(("name", "model"), MODELS)
@pytest.mark.parametrize("tags", [True, False])
def test_a_healthy_reader_gives_no_finding(name, model, tags):
    diagnosis = diagnose(wire_to(name, model, tags=tags), name)
    assert diagnosis.findings == []
    assert verdicts(diagnosis) == [Verdict.OK] * len(Stage)
    assert diagnosis.summary == "No fault found."


@pytest.mark.parametrize(("name", "code"), PLANTS)
def test_a_planted_fault_is_named(name, code):
    assert set(codes(diagnose(wire_to(name, faults=[code]), name))) == {code}


def test_every_fault_that_the_docs_promise_can_be_planted():
    assert {code for _, code in PLANTS} >= PROMISED


@pytest.mark.parametrize("name", DEVICE_NAMES)
def test_nothing_stored_changes(connect, name):
    bench = connect(name, wire_to(name, tags=True).simulator)
    before, diagnosis = stored_state(bench), Diagnosis(bench.session.target)
    bench.call(lambda driver: examine(driver, bench.session, diagnosis, None), Risk.IRREVERSIBLE)
    assert bench.sim.fields[1].tags[0].uid.hex().upper() in diagnosis.seen[Stage.TAG]
    assert stored_state(bench) == before
    assert bench.journal.entries() == []


def test_what_could_not_be_checked_is_not_called_ok():
    diagnosis = diagnose(wire_to("leuze", faults=["crc-on"]), "leuze")
    assert verdicts(diagnosis)[-2:] == [Verdict.SKIPPED] * 2


def test_it_works_read_only():
    wire = wire_to("identcontrol", faults=["uid-filter"])
    assert codes(diagnose(wire, "identcontrol", read_only=True)) == ["uid-filter"]


def test_a_channel_can_be_chosen():
    wire = wire_to("identcontrol", "iqh3,none", faults=["afi-filter"])
    assert codes(diagnose(wire, "identcontrol", channel=2)) == ["no-head"]
    with pytest.raises(InputError, match="no channel 3"):
        diagnose(wire, "identcontrol", channel=3)


@pytest.mark.parametrize(("device", "baud"), [("identcontrol", None), (None, 38400)])
def test_a_wrong_baud_rate_is_named_and_the_checks_go_on(device, baud):
    diagnosis = diagnose(wire_to("identcontrol", baud=19200, faults=["detuning"]), device, baud)
    assert codes(diagnosis) == ["wrong-baud", "detuning"]
    assert "-b 19200" in diagnosis.findings[0].remedy


def test_another_rate_is_no_fault_where_none_was_expected():
    diagnosis = diagnose(wire_to("identcontrol", baud=19200))
    assert diagnosis.findings == []
    assert "at 19200 baud. The factory rate is 38400" in diagnosis.seen[Stage.LINK]


def test_another_kind_of_reader_is_named():
    diagnosis = diagnose(wire_to("identcontrol"), "leuze")
    assert codes(diagnosis) == ["wrong-device"]
    assert "-d identcontrol -b 38400" in diagnosis.findings[0].remedy


@pytest.mark.parametrize(
    ("faults", "code"), [(["drop"], "silence"), (["drop", "echo"], "echo-only")]
)
def test_a_reader_that_never_answers(faults, code):
    diagnosis = diagnose(wire_to("identcontrol", faults=faults), "identcontrol")
    assert codes(diagnosis) == [code]
    assert verdicts(diagnosis) == [Verdict.OK, Verdict.FAULT, *[Verdict.SKIPPED] * 4]


def test_a_rate_that_no_reader_has(monkeypatch):
    monkeypatch.setattr("rfidtui.jobs.probe.LONGEST_FRAME", 0)
    wire = wire_to("identcontrol")
    wire.on_request = lambda data: wire.simulator.send(b"\xf8\x00\xe0") or []
    [finding] = diagnose(wire).findings
    assert finding.code == "noise-only"
    assert "baud rate" in finding.cause


@pytest.mark.parametrize("name", SERIAL_DEVICES)
def test_noise_between_good_frames_is_named(name):
    assert "noise" in codes(diagnose(wire_to(name, faults=["noise"]), name))


@pytest.mark.parametrize("name", SERIAL_DEVICES)
def test_an_echo_or_split_frames_are_no_fault(name):
    diagnosis = diagnose(wire_to(name, faults=["echo", "split"]), name)
    assert diagnosis.findings == []
    assert "echoes" in diagnosis.seen[Stage.LINK]


def test_lost_replies_are_named(connect):
    bench = connect("identcontrol", timeout=QUICK)
    fates = iter([True, True, False])
    bench.wire.on_frame = lambda frame: [frame] * next(fates, True)
    diagnosis = Diagnosis(bench.session.target)
    bench.call(lambda driver: examine(driver, bench.session, diagnosis, None))
    assert codes(diagnosis) == ["lost-replies"]
    assert f"{doctor.PINGS - 1} of {doctor.PINGS}" in diagnosis.seen[Stage.LINK]


def test_a_setting_that_a_killed_job_had_borrowed(connect):
    bench = connect("identcontrol")
    power = bench.call(lambda driver: driver.power_register(1))
    bench.journal.on_loan(Loan(power, 1, b"\0\2", b"\0\1"), returned=False)
    diagnosis = Diagnosis(bench.session.target)
    bench.call(lambda driver: examine(driver, bench.session, diagnosis, None))
    assert diagnosis.findings == []  # it never got to the write
    bench.call(lambda driver: driver.write_registers({power: b"\0\1"}, 1), Risk.STORED)
    bench.session.close()
    assert codes(diagnose(bench.wire, "identcontrol")) == ["borrowed-setting"]


@pytest.mark.parametrize("device", ["leuze", None])
def test_a_port_that_is_not_there(tmp_path, device):
    diagnosis = diagnose(None, device, port=str(tmp_path / "ttyUSB9"))
    assert codes(diagnosis) == ["cannot-open"]
    assert verdicts(diagnosis) == [Verdict.FAULT, *[Verdict.SKIPPED] * 5]


def test_a_port_in_use():
    with over("pty", wire_to("leuze")) as port, closing(open_serial(port, 9600)):
        assert codes(diagnose(None, port=port)) == ["port-in-use"]


def test_a_port_without_permission(monkeypatch):
    def denied(*args):
        raise PermissionError(13, "Permission denied")

    with over("pty", wire_to("leuze")) as port, monkeypatch.context() as patch:
        patch.setattr(os, "open", denied)  # no mode keeps root out
        [finding] = diagnose(None, port=port).findings
    assert finding.code == "permission"
    assert "log in again" in finding.remedy


@pytest.mark.parametrize("asked", [5, 126])
def test_a_profibus_unit_at_address_126(asked):
    with serving.serve_dp(wire_to("identcontrol-profibus"), station=126) as server:
        port = server.port.replace("station=126", f"station={asked}")
        assert codes(diagnose(None, "identcontrol-profibus", port=port)) == ["address-126"]
