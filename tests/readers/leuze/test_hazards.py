"""Each way to do harm by accident, and its guard."""

import re

import pytest

from rfidtui.core.errors import (
    CheckFailed,
    InputError,
    NoReply,
    NoTag,
    NotAllowed,
    SettingNeeded,
    Unavailable,
)
from rfidtui.core.risk import Risk
from rfidtui.jobs.console import judge, run_request
from rfidtui.jobs.undo import apply_undo, plan_undo
from rfidtui.readers.console import parse_line
from rfidtui.readers.leuze.sim_antenna import Write
from tests.readers.leuze.support import (
    DIRECT,
    MULTI_TAG,
    SLI_UID,
    WRITE_MODE,
    before_request,
    lines,
    plan,
    read,
    simulator,
    write,
)
from tests.support import spoil_reply, wait_for

TEST = "W0004154657374"  # "Test", to block 0 of an I-Code SLI


@pytest.fixture
def reader(connect):
    def reader(settings=None, model="rfm32", tags=(0,), **options):
        bench = connect("leuze", simulator(settings, model, tags), timeout=0.03, **options)
        bench.stock = bench.sim.fields[1].stock
        before = [bytes(tag.memory) for tag in bench.stock]
        bench.untouched = lambda: [tag.memory for tag in bench.stock] == before
        return bench

    return reader


def judged(bench, line):
    return bench.call(lambda d: judge(d, parse_line(d.protocol, line))).assessment


def test_watching_in_write_mode_writes_no_tag_and_warns(reader):
    bench = reader(WRITE_MODE)
    bench.engine.watch()
    wait_for(lambda: bench.sightings() and bench.notices())
    bench.session.close()
    assert set(lines(bench)) == {"V", "I", "G1000"}
    assert "Write mode" in bench.notices()[0]
    assert bench.untouched()


def test_memory_access_refuses_where_its_trigger_would_write(reader):
    bench = reader()
    assert read(bench, 0, 4) == b"PALL"
    bench.sim.settings[0x01] = 0x70  # behind our back
    with pytest.raises(SettingNeeded, match=r"Write mode.*operation-mode=read"):
        read(bench)
    assert lines(bench, "+") == ["+"]
    assert bench.untouched()


@pytest.mark.parametrize("line", ["+", "hex 02 2B 0D 0A"])
def test_a_trigger_is_judged_by_the_present_mode(reader, line):
    bench = reader()
    assert bench.send(line, Risk.VOLATILE)[0].uid
    bench.sim.settings[0x01] = 0x70
    with pytest.raises(NotAllowed, match="Write mode"):
        bench.send(line, Risk.VOLATILE)
    assert bench.untouched()
    assert bench.send(line, Risk.STORED)[0].status == "Q5"


def test_no_trigger_is_sent_while_the_mode_is_unknown(reader):
    bench = reader()
    spoil_reply(bench.wire, b"\x02G")
    with pytest.raises(NoReply):
        bench.send("+")
    assert lines(bench, "+") == []


def test_a_trigger_left_set_ends_before_the_mode_changes(reader):
    bench = reader(tags=())
    bench.send("+")
    assert bench.engine.status.standing == ("trigger set",)
    bench.send("C0170")
    bench.sim.fields[1].place()
    bench.send("V")
    assert bench.untouched()


def test_a_queued_write_is_shown_and_keeps_memory_access_away(reader):
    bench = reader()
    assert "whichever tag" in judged(bench, TEST).warning
    assert bench.send(TEST)[0].status == "Q4"
    assert bench.engine.status.standing == ("write queued",)
    assert "A write is queued" in bench.notices()[0]
    with pytest.raises(Unavailable, match="a write is queued"):
        read(bench)
    with pytest.raises(NotAllowed, match="A write is queued"):
        bench.send("+", Risk.VOLATILE)
    assert bench.untouched()
    assert bench.send("+")[0].status == "Q5"
    assert read(bench, 0, 4) == b"Test"
    assert bench.engine.status.standing == ()


@pytest.mark.parametrize("reply_lost", [False, True])
def test_leaving_drops_a_queued_write_and_says_so(reader, reply_lost):
    bench = reader()
    if reply_lost:
        spoil_reply(bench.wire, b"\x02W")
        with pytest.raises(NoReply):
            bench.send(TEST)
    else:
        bench.send(TEST)
    assert bench.sim.antenna.queued
    bench.session.close()
    assert bench.sim.antenna.queued is None
    assert "drop the queued write" in bench.notices()[-1]


def test_a_write_that_was_never_sent_is_not_taken_for_queued(reader):
    bench = reader()
    with pytest.raises(NotAllowed):
        bench.send(TEST, Risk.VOLATILE)
    assert read(bench, 0, 4) == b"PALL"


def test_a_write_whose_tag_leaves_does_not_wait_for_the_next(reader):
    bench = reader()
    before_request(bench, "W", bench.sim.fields[1].remove)
    with pytest.raises(NoTag):
        write(bench, 0, b"Test")
    assert (bench.sim.antenna.queued, bench.engine.status.standing) == (None, ())
    assert bench.untouched()


def test_a_write_that_cannot_be_dropped_is_told(reader):
    bench = reader()
    before_request(bench, "W", lambda: bench.wire.switch("drop"))
    with pytest.raises(NoReply, match="may still be queued"):
        write(bench, 0, b"Test")
    assert bench.engine.status.standing == ("write queued",)


def test_setting_off_someone_elses_queued_write_is_told(reader):
    bench = reader()
    bench.sim.antenna.queued = Write(4, b"", 0, b"Test")
    with pytest.raises(CheckFailed, match="queued in the reader before"):
        read(bench)


@pytest.mark.parametrize(("settings", "serial"), [({}, SLI_UID), (MULTI_TAG, "")])
def test_a_serial_number_is_never_taken_for_data(reader, settings, serial):
    with pytest.raises(InputError, match="serial-number is"):
        reader(settings).send(f"W00041{serial}54657374")


@pytest.mark.parametrize("line", ["R", "r", "R.D2", "hex 02 72 0D 0A"])
def test_r_is_a_factory_reset_that_needs_consent(reader, line):
    bench = reader({0x0C: 3})
    with pytest.raises(NotAllowed, match=r"factory reset.*restart is H"):
        bench.send(line, Risk.VOLATILE)
    assert bench.send("H", Risk.VOLATILE)[0].status == "Q2"
    assert bench.sim.settings[0x0C] == 3


def test_a_factory_reset_can_be_undone(reader):
    bench = reader(MULTI_TAG | {0x10: 0xAB})
    before, journal = bytes(bench.sim.settings), bench.journal
    bench.call(lambda d: run_request(d, parse_line(d.protocol, "R"), journal), Risk.STORED)
    assert bench.sim.settings != before
    bench.call(lambda d: apply_undo(d, plan_undo(d, journal), journal), Risk.STORED)
    assert bench.sim.settings == before


@pytest.mark.parametrize(
    ("model", "settings", "line", "words"),
    [
        ("rfm32", {"operation-mode": "write"}, "C0170", "every later trigger writes"),
        ("rfm82", {"01": "0x71"}, "C00007150", "RS-485 slave"),
        ("rfm82", {"rf-power": "17"}, "C6011", "more than 4 W"),
    ],
)
def test_a_risky_setting_warns_by_name_and_in_the_console(reader, model, settings, line, words):
    bench = reader(model=model)
    assert words in plan(bench, settings).warnings[0]
    assert words in judged(bench, line).warning
    assert plan(bench, {"field-reset": "on"}).warnings == ()


def test_the_reset_of_an_rfm82_warns_of_the_network_bit(reader):
    assert "RS-485 slave" in judged(reader(model="rfm82"), "R").warning


@pytest.mark.parametrize(
    ("settings", "line", "risk"),
    [
        ({}, "W02011F0FFFFFF", Risk.IRREVERSIBLE),
        ({}, "W030110C000000", Risk.IRREVERSIBLE),
        ({}, "W0401100000000", Risk.STORED),
        ({}, "W0204100000000", Risk.STORED),
        (WRITE_MODE, "C0E03", Risk.IRREVERSIBLE),
        (WRITE_MODE, "C0E04", Risk.STORED),
        (WRITE_MODE | {0x0E: 1, 0x0F: 2}, "+", Risk.IRREVERSIBLE),
        (WRITE_MODE | {0x0E: 2, 0x03: 0x10}, "+", Risk.STORED),
    ],
)
def test_blocks_2_and_3_of_an_icode1_are_irreversible(reader, settings, line, risk):
    assessment = judged(reader(settings), line)
    assert assessment.risk is risk
    assert ("for good" in assessment.warning) == (risk is Risk.IRREVERSIBLE)


def test_a_write_to_the_locks_warns_of_their_byte_order(reader):
    assert "FFFFFFF0" in judged(reader(), "W02011F0FFFFFF").warning


def test_a_queued_lock_keeps_its_risk_and_write_mode_is_not_set_to_lock(reader):
    bench = reader()
    bench.send("W02011F0FFFFFF")
    assert judged(bench, "+").risk is Risk.IRREVERSIBLE
    with pytest.raises(InputError, match="needs icode1=off"):
        plan(bench, {"operation-mode": "write", "write-start": "2"})


def count_in_decimal(bench, lenient):
    """A lenient reader takes the digit A for ten; a strict one refuses it."""

    def on_request(data):
        match = re.match(rb"\x02([NW])(.)(.)", data)
        if not match:
            bench.wire.on_frame = lambda frame: [frame]
            return [data]
        if not (lenient or match[3].isdigit()):
            return [b"\x02N\r\n"]
        block = b"%02X" % (10 * int(match[2], 16) + int(match[3], 16))
        bench.wire.on_frame = lambda frame: [frame.replace(b"\x020" + block, b"\x020" + data[2:4])]
        return [data[:2] + block + data[4:]]

    bench.wire.on_request = on_request


@pytest.mark.parametrize("lenient", [False, True])
@pytest.mark.parametrize("settings", [DIRECT, MULTI_TAG], ids=["with M", "without M"])
def test_a_reader_that_counts_in_decimal_gets_no_high_write(reader, settings, lenient):
    bench = reader(settings)
    count_in_decimal(bench, lenient)
    with pytest.raises(Unavailable, match="decimal"):
        write(bench, 4 * 0x10, b"Test")
    with pytest.raises(Unavailable, match="decimal"):
        bench.send(f"W10041{SLI_UID * (settings is MULTI_TAG)}54657374")
    assert bench.untouched()
    write(bench, 4 * 9, b"Test")


def test_on_a_blank_tag_a_write_that_went_astray_is_not_called_good(reader):
    bench = reader(DIRECT)
    bench.stock[0].write(0, bytes(112))
    count_in_decimal(bench, lenient=True)
    with pytest.raises(CheckFailed, match="Not written: bytes 64-67"):
        write(bench, 64, b"Test")


def test_the_numbering_is_proved_once_and_only_for_a_high_write(reader):
    bench = reader(DIRECT)
    write(bench, 0, b"Test")
    assert lines(bench, "M") == []
    write(bench, 64, b"Test")
    write(bench, 80, b"Test")
    assert [line for line in lines(bench) if line[0] in "MW"][1:3] == ["M04", "W1004154657374"]
    assert len(lines(bench, "M")) == 1


def test_commands_without_an_answer_and_their_conditions(reader):
    bench = reader(tags=())
    assert bench.send("A0FF") == bench.send("+") == []
    assert bench.notices() == ["A has no effect while auto-output is on."]
    assert [frame.status for frame in bench.send("-") + bench.send("F3")] == ["18h", "Q2"]
    assert bench.engine.status.standing == ()
