"""Each way to do harm by accident is guarded."""

import pytest

from rfidtui.core.errors import InputError, NoReply, NotAllowed, SettingNeeded
from rfidtui.core.risk import Risk
from tests.readers.identcontrol.support import (
    DIAG,
    SERIAL,
    TCP,
    WIRE_FORMS,
    assess,
    get,
    place,
    put,
    read,
    write,
)
from tests.support import spoil_reply, wait_for

every_wire_form = pytest.mark.parametrize("device", WIRE_FORMS)


@pytest.mark.parametrize(
    ("line", "risk", "warning"),
    [
        ("SC100900", Risk.STORED, ""),
        ("SC10.00.39.00.00", Risk.STORED, ""),
        ("SC101900", Risk.IRREVERSIBLE, "AFI"),
        ("SC11.01.39.00.00", Risk.IRREVERSIBLE, "DSFID"),
        ("SC21.05.04.00.00", Risk.STORED, ""),
        ("SC21.05.02.00.00", Risk.IRREVERSIBLE, "control word"),
        ("SC22.00.01.00.00", Risk.STORED, "password"),
        ("SX20205ABCDE", Risk.IRREVERSIBLE, "never be changed"),
        ("SX21105ABCDE", Risk.STORED, ""),
        ("SX252071AF0042", Risk.STORED, "first 8 bytes"),
        ("SP206ABCDEF", Risk.STORED, "until SI"),
        ("SL1000001ABCD", Risk.IRREVERSIBLE, "never be written"),
        ("S#100000000Z", Risk.STORED, "to its end"),
        ("EW1000001ABCD", Risk.STORED, "tags that come later"),
        ("EX21105ABCDE", Risk.STORED, "tags that come later"),
        ("WP1QPT.00.02.00.03", Risk.STORED, "50 mm"),
        ("WP1QRD.00.00", Risk.STORED, "50 mm"),
        ("TI108ABCDEFGH", Risk.STORED, "blind"),
        ("PM21", Risk.VOLATILE, ""),
        ("ER1000001", Risk.READ, ""),
    ],
)
def test_the_risk_follows_arguments_and_head(connect, line, risk, warning):
    found = assess(connect(SERIAL), line)
    assert found.risk is risk
    assert warning in found.warning


def test_a_head_that_a_bus_cannot_name_gets_the_worse_reading(connect):
    assert assess(connect(TCP), "SC21.01.01.00.00").risk is Risk.IRREVERSIBLE


@every_wire_form
def test_no_single_write_goes_to_a_triggered_channel(connect, device):
    bench = connect(device, "iqh3,trigger")
    bench.sim.set_trigger(2, 1, 1)  # by the PLC, after we have connected
    with pytest.raises(SettingNeeded, match="trigger-2=off"):
        bench.send("SW1000001ABCD")
    assert "SW" not in bench.sent()


@every_wire_form
def test_a_receipt_is_not_taken_for_a_tag(connect, device):
    bench = connect(device, "iqh3,trigger")
    bench.sim.set_trigger(2, 1, 1)
    with pytest.raises(SettingNeeded, match="trigger mode"):
        read(bench)


@every_wire_form
def test_a_standing_write_is_shown_keeps_the_stream_off_and_ends_on_leaving(connect, device):
    bench = connect(device)
    bench.engine.watch([1])
    wait_for(lambda: "EF" in bench.sent())
    bench.send("EW1000001ABCD")
    assert bench.engine.status.standing == ("EW on channel 1",)
    tag = place(bench, 1, "IQC21")
    wait_for(lambda: tag.user_data.startswith(b"ABCD"))
    bench.session.close()
    assert bench.sent()[-2:] == ["EW", "QU"]
    assert bench.sim.runners[1].standing is None


def test_cs_never_stores_a_write_unasked(connect):
    bench = connect(SERIAL)
    place(bench, 1, "IQC21")
    bench.send("SW1000001ABCD")
    with pytest.raises(NotAllowed, match="last command was SW"):
        bench.send("CS11", Risk.STORED)
    bench.send("EF1")
    bench.send("CS11", Risk.STORED)
    with pytest.raises(NotAllowed, match="CS10"):
        bench.send("SW1000001EFGH")
    assert bench.sim.stored[1].code == "EF"


@every_wire_form
@pytest.mark.parametrize(
    ("chip", "line"),
    [("IQC21", "SW1001C01ABCD"), ("IQC21", "S#1001B0002Z"), ("IQC33", "SW1000102ABCDEFGH")],
)
def test_words_outside_the_chip_or_across_a_block_are_not_sent(connect, device, chip, line):
    bench = connect(device)
    place(bench, 1, chip)
    with pytest.raises(InputError, match=chip):
        bench.send(line)
    assert line[:2] not in bench.sent()


@every_wire_form
def test_one_of_several_tags_is_written_alone_and_the_filter_put_back(connect, device):
    bench = connect(device)
    other, tag = place(bench, 1, "IQC24"), place(bench, 1, "IQC21")
    before = other.user_data

    def job(driver):
        with driver.memory(seen) as memory:
            memory.write(0, b"ABCD")

    bench.sim.fields[1].remove(other)
    [seen] = bench.call(lambda driver: driver.look(1))
    bench.sim.fields[1].place(other)
    bench.call(job, Risk.STORED)
    assert (tag.user_data[:4], other.user_data) == (b"ABCD", before)
    assert get(bench, "TI") == [b""]
    assert bench.journal.entries()


def test_a_write_whose_reply_is_lost_is_not_repeated(connect):
    bench = connect(SERIAL, timeout=0.05)
    place(bench, 1, "IQC21")
    spoil_reply(bench.wire, b"SW")
    with pytest.raises(NoReply):
        bench.send("SW1000001ABCD")
    assert bench.sent().count("SW") == 1


def test_watching_never_switches_the_signal_strength_on(connect):
    bench = connect(SERIAL)
    bench.engine.watch()
    place(bench, 1, "IQC21")
    assert wait_for(bench.sightings)[0].rssi is None
    assert set(bench.sent()) == {"VE", "GS", "QU", "EF"}
    bench.sim.fields[1].remove()
    put(bench, bench.call(lambda driver: driver.signal_settings(1)))
    place(bench, 1, "IQC33")
    assert wait_for(lambda: bench.sightings()[1:])[0].rssi == 74


def test_connecting_to_the_diagnostic_port_ends_no_command_of_the_plc(connect):
    assert connect(DIAG).sent() == ["VE", "GS"]


@every_wire_form
def test_passwords_and_keys_are_masked_in_both_directions(connect, device):
    bench = connect(device, "iqh2,iph")
    place(bench, 2, "IPC03")
    put(bench, {"key": "C0FFEEC0FFEE"})
    for line in ("PS2.C0.FF.EE.C0", "PC2.00.00.00.00.C0.FF.EE.C0", "RP1QK1.00.00"):
        assert bench.send(line)[-1].error is None
    shown = repr(bench.frames()) + "".join(frame.hex for frame in bench.frames())
    assert not any(form in shown for form in ("C0FFEE", "C0 FF EE", r"\xc0\xff", "43 30 46"))


def test_a_tag_type_that_cannot_be_put_back_is_not_changed_for_a_read(connect):
    bench = connect(TCP)
    place(bench, 1, "IQC33")
    with pytest.raises(SettingNeeded, match="tag-type=iqc33"):
        write(bench, 0, b"ABCD")
    assert "CT" not in bench.sent()
