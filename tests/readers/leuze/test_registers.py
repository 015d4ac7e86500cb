"""Identifying the reader, and its registers."""

import pytest

from rfidtui.core.errors import InputError, ReaderError
from rfidtui.jobs.registers import read_settings
from tests.readers.leuze.support import FACTORY, change, lines, plan, script, simulator
from tests.support import spoil_reply

MULTI_TAG = {
    "multi-tag": "on",
    "serial-number": "on",
    "trigger-mode": "multi-tag",
    "write-forward": "off",
}


def get(bench, *names):
    readings = bench.call(lambda driver: read_settings(driver, 1, names))
    return {reading.name: reading.hex for reading in readings}


@pytest.mark.parametrize(
    ("text", "model", "firmware"),
    [("0302261234RFM32", "RFM32", "2003-02-26"), ("RFM 62 V1.82", "RFM 62 V1.82", "")],
)
def test_identify(connect, text, model, firmware):
    bench = connect("leuze", script({"V": text}))
    assert (bench.identity.model, bench.identity.firmware) == (model, firmware)
    assert lines(bench) == ["V"]
    with pytest.raises(InputError, match="no register 'rf-power'"):
        get(bench, "rf-power")


def test_every_address_answers_to_its_name_from_one_request(connect):
    bench = connect("leuze", script({}))
    assert "".join(get(bench, *(f"{address:02x}" for address in range(16))).values()) == FACTORY
    assert lines(bench) == ["V", "G1000"]


def test_all_of_an_rfm82_in_one_request(connect):
    image = FACTORY + "87654321".ljust(144, "0") + "FF" * 8 + "0A05FFFF10FFFF"
    bench = connect("leuze", script({"V": "0302261234RFM82", "GFF00": f"G00{image}"}))
    values = get(bench)
    assert [values[name] for name in ("09", "60", "61", "64")] == ["2C", "0A", "05", "10"]
    assert values["10-57"].startswith("8765432100")
    assert lines(bench) == ["V", "GFF00"]


@pytest.mark.parametrize("everything", ["E02", f"G00{FACTORY}"])
def test_what_gff00_leaves_out_is_asked_for_by_itself(connect, everything):
    bench = connect("leuze", script({"GFF00": everything, "G4810": "10G" + "AB" * 72}))
    assert get(bench, "01", "57") == {"01": "71", "57": "AB"}


def test_write_data_that_the_reader_withholds_is_unknown_and_is_not_set_blindly(connect):
    bench = connect("leuze", script({"GFF00": f"G00{FACTORY}", "G4810": "E02"}))
    values = get(bench)
    assert (values["01"], values["10-57"]) == ("71", None)
    with pytest.raises(ReaderError, match="could not be read back"):
        change(bench, {"write-data": "87654321"})
    assert lines(bench, "C") == []


def test_a_short_reply_is_never_padded(connect):
    with pytest.raises(ReaderError, match="left out"):
        get(connect("leuze", script({"G1000": "G000071"})), "0C")


@pytest.mark.parametrize(
    ("settings", "line"),
    [
        ({"trigger-time": "300"}, "C06012C"),
        ({"trigger-time": "2000 ms"}, "C0607D0"),
        ({"output-time": "50"}, "C080032"),
        ({"output-time": "500"}, "C09F4"),
        ({"output-time": "1000"}, "C0803E8"),
        ({"read-start": "5"}, "C0A0005"),
        ({"0A": "0", "0B": "5", "0c": "2"}, "C0A000502"),
        ({"icode1": "off", "icode-sli": "off", "tag-it": "on"}, "C0308"),
        ({"03": "0x80", "block-size": "8"}, "C027080"),
        ({"write-data": "87654321"}, "C1087654321"),
        ({"15": "0xAA"}, "C100000000000AA0000"),
        ({"write-blocks": "2", "write-data": "11"}, "C0F0211000000"),
        (MULTI_TAG, "C01315312FF23"),
    ],
)
def test_the_changed_span_goes_out_in_one_command(connect, settings, line):
    bench = connect("leuze")
    change(bench, settings)
    assert [text[0] for text in lines(bench)] == list("VGCG")
    assert lines(bench, "C") == [line]


@pytest.mark.parametrize(("watts", "byte"), [("1W", 4), ("2W", 8), ("2.5W", 10), ("3W", 12)])
def test_the_rfm82s_own_go_first_and_skip_the_reserved_addresses(connect, watts, byte):
    bench = connect("leuze", simulator({0x60: 1}, "rfm82"))
    change(bench, {"afi": "7", "rf-power": watts, "time-slots": "8"})
    assert lines(bench, "C") == [f"C60{byte:02X}", "C6408", "C0007"]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"multi-tag": "on"}, "needs serial-number=on and trigger-mode=multi-tag and write-forw"),
        (MULTI_TAG | {"trigger": "off"}, "multi-tag=on needs trigger=on"),
        (MULTI_TAG | {"operation-mode": "multiple-read"}, "needs multi-tag=off"),
        ({"trigger": "off"}, "write-forward=on needs trigger=on"),
        ({"read-mode": "permanent"}, "needs trigger=off and write-forward=off"),
        ({"trigger-time": "9001"}, "0 to 9000 ms"),
        ({"output-time": "29"}, "30 to 9000 ms"),
        ({"0C": "10"}, "1 to 9"),
        ({"0B": "5"}, "serial-number"),
        ({"01": "0x73"}, "write, read, multiple-read"),
        ({"01": "0x79"}, "reserved bit"),
        ({"write-data": "00" * 73}, "1 to 72 bytes"),
    ],
)
def test_a_bad_value_or_mix_is_refused_before_sending(connect, settings, words):
    bench = connect("leuze")
    with pytest.raises(InputError, match=words):
        change(bench, settings)
    assert lines(bench, "C") == []


def test_a_refusal_changes_nothing(connect):
    bench = connect("leuze", script({"C0C02": "E10"}))
    with pytest.raises(ReaderError, match=r"E10.*Nothing was changed"):
        change(bench, {"read-blocks": "2"})


def test_a_write_whose_reply_is_lost_is_read_back_and_not_repeated(connect):
    bench = connect("leuze", timeout=0.05)
    spoil_reply(bench.wire, b"\x02C")
    change(bench, {"read-blocks": "2"})
    assert lines(bench, "C") == ["C0C02"]
    assert plan(bench, {"read-blocks": "2"}).changes == ()
