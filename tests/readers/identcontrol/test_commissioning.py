"""What wizards and the doctor ask of the driver, on each wire form and on the IPT-FP."""

import pytest

from rfidtui.core.errors import NoTag, NotAllowed, PasswordNeeded, WrongPassword
from rfidtui.core.risk import Risk
from rfidtui.readers.abilities import Application
from tests.readers.identcontrol.support import (
    DIAG,
    IPT,
    PROFIBUS,
    SERIAL,
    WIRE_FORMS,
    findings,
    get,
    h,
    place,
    put,
    read,
    simulator,
)

DEVICES = (*WIRE_FORMS, IPT)
every_device = pytest.mark.parametrize("device", DEVICES)
NEW, FACTORY = h("12340323"), bytes(4)


@pytest.fixture(params=DEVICES)
def bench(request, connect):
    """A 125 kHz head on channel 1."""
    return connect(request.param, None if request.param == IPT else "iph")


def head(bench):
    return bench.sim.head if bench.session.device.name == IPT else bench.sim.head(1)


def passwords(bench, job):
    def run(driver):
        ability = driver.passwords(1)
        return job(ability, ability.find())

    return bench.call(run, Risk.STORED)


def test_a_password_is_changed_and_password_mode_left(bench):
    tag = place(bench, 1, "IPC03")
    passwords(bench, lambda ability, seen: ability.change(seen, FACTORY, NEW))
    assert tag.password == NEW
    for password in (NEW, FACTORY):
        accepted = passwords(bench, lambda ability, seen, p=password: ability.accepts(seen, p))
        assert (accepted, head(bench).password_mode) == (password == NEW, False)
    assert "PLC" in " ".join(bench.call(lambda driver: driver.head_state(1)))


def test_a_missing_tag_is_not_a_wrong_password(bench):
    place(bench, 1, "IPC03")
    seen = passwords(bench, lambda ability, seen: seen)
    bench.sim.fields[1].remove()
    with pytest.raises(NoTag):
        bench.call(lambda driver: driver.passwords(1).accepts(seen, FACTORY), Risk.STORED)
    assert not head(bench).password_mode


def test_the_ipc03_s_words_need_the_password_and_keep_their_other_bits(bench):
    tag = place(bench, 1, "IPC03")
    put(bench, {"tag-type": "ipc03"})
    with pytest.raises(PasswordNeeded):
        get(bench, "control")
    with pytest.raises(WrongPassword):
        get(bench, "control", password=NEW)
    put(bench, {"default-read-first": "3", "default-read-last": "4"}, password=FACTORY)
    data = passwords(bench, lambda ability, seen: ability.default_read(seen, range(3, 5)))
    assert data == (b"CARR" if bench.session.device.name == IPT else b"CARRIER ")
    passwords(bench, lambda ability, seen: ability.set_checking(seen, FACTORY, True))
    assert tag.word(2) == h("00 01 04 03")
    assert read(bench, 0, 4, password=FACTORY) == b"CARR"


def test_a_unit_that_wants_hex_passwords_gets_them(connect):
    bench = connect(SERIAL, "iph")
    bench.sim.hex_passwords = True
    tag = place(bench, 1, "IPC03")
    passwords(bench, lambda ability, seen: ability.change(seen, FACTORY, NEW))
    assert (tag.password, bench.sent().count("PC")) == (NEW, 1)


@pytest.mark.parametrize(
    ("device", "model", "name", "text"),
    [
        *((device, "iph", "ipc11-rewritable", "0102030405") for device in WIRE_FORMS),
        *((device, "ish", "idc-1k", "1af0815") for device in WIRE_FORMS),
        (SERIAL, "iph", "ipc11-permanent", "0102030400"),
        (IPT, None, "ipc10", "0102030405"),
        (IPT, None, "ipc11-permanent", "0102030405"),
    ],
)
def test_a_fixcode_is_written_and_read_back(connect, device, model, name, text):
    bench = connect(device, model)
    fixcodes = bench.call(lambda driver: driver.fixcodes(1))
    [kind] = [kind for kind in fixcodes.kinds if kind.name == name]
    tag, code, risk = place(bench, 1, kind.chip), fixcodes.parse(kind, text), kind.assessment.risk
    with pytest.raises(NotAllowed):
        bench.call(lambda driver: fixcodes.write(kind, code), Risk(risk - 1))
    bench.call(lambda driver: fixcodes.write(kind, code), risk)
    assert bench.call(lambda driver: fixcodes.read(kind), risk) == code
    assert getattr(tag, "permanent", False) == name.endswith("permanent")


@every_device
@pytest.mark.parametrize("several", [False, True])
@pytest.mark.parametrize("triggered", [False, True])
def test_a_proposal_applies_and_the_tag_is_read(connect, device, several, triggered):
    bench = connect(device, None if device == IPT else "iqh3,trigger")
    tag = bench.sim.fields[1].stock[0]
    application = Application(tag.chip.name, several, triggered, data=True)
    put(bench, bench.call(lambda driver: driver.propose(1, application)).settings)
    if triggered and device != IPT:
        assert bench.sim.triggers[2] == (1, 1)
    else:
        bench.sim.fields[1].place(tag)
        assert read(bench, 0, 4) == tag.user_data[:4]


@every_device
def test_a_healthy_reader_gives_no_finding(connect, device):
    bench = connect(device, read_only=True)
    assert findings(bench) == []
    for field in bench.sim.fields.values():
        for tag in field.stock:
            field.tags = (tag,)
            assert findings(bench) == [], tag.chip.name


@pytest.mark.parametrize(
    ("device", "fault"), [(name, fault) for name in DEVICES for fault in simulator(name).plants()]
)
def test_a_planted_fault_is_found(connect, monkeypatch, device, fault):
    monkeypatch.setattr("rfidtui.readers.identcontrol.examine.TRIGGER_WAIT", 0.02)
    bench = connect(device, read_only=True)
    bench.wire.switch(fault)
    assert set(findings(bench)) == {fault}


def test_each_wire_form_can_have_the_faults_that_it_can_show():
    assert "address-126" in simulator(DIAG).plants()
    assert "unit-fault" in simulator(PROFIBUS).plants()
    assert len(simulator(SERIAL).plants()) == 11


def test_a_protection_word_is_not_judged_as_a_dsfid_lock_once_the_ipc03_has_answered(bench):
    tag = place(bench, 1, "IPC03")
    put(bench, {"tag-type": "ipc03"})
    plan = put(bench, {"write-protect-first": "20", "write-protect-last": "21"}, password=FACTORY)
    assert (plan.risk, tag.word(1)) == (Risk.STORED, h("15 14 00 00"))
