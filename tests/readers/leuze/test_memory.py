"""Tag memory, on every chip and in every mode."""

import random

import pytest

from rfidtui.core.errors import InputError, NoTag, ReaderError, SettingNeeded, SeveralTags
from rfidtui.jobs.memory import read_snapshot
from rfidtui.jobs.tags import pick_tag
from tests.readers.leuze.support import (
    DIRECT,
    ICODE1_SERIAL,
    MULTI_TAG,
    before_request,
    lines,
    read,
    script,
    simulator,
    write,
)

SCRIPT = {"I": ICODE1_SERIAL, "+": ICODE1_SERIAL, "N05011": "005014672616E"}


@pytest.mark.parametrize(
    ("model", "index", "chip", "size"),
    [
        ("4-byte-tags", 0, "I-Code SLI", 112),
        ("4-byte-tags", 1, "I-Code 1", 44),
        ("4-byte-tags", 2, "LRI 512", 64),
        ("4-byte-tags", 3, "Tag-it", 32),
        ("8-byte-tags", 0, "Tag-it HFI", 256),
        ("8-byte-tags", 1, "my-d", 232),
        ("8-byte-tags", 2, "my-d", 1000),
        ("8-byte-tags", 3, "EM4135", 288),
    ],
)
def test_every_chip_round_trips(connect, model, index, chip, size):
    bench = connect("leuze", simulator(DIRECT, model, [index]), timeout=0.03)
    [tag] = bench.sim.fields[1].tags
    data = random.Random(index).randbytes(size)
    write(bench, 0, data)
    assert tag.user_data == read(bench) == data
    snapshot = bench.call(lambda driver: read_snapshot(driver, pick_tag(driver, 1)))
    assert (snapshot.tag.chip, snapshot.chip) == (chip, tag.chip)
    assert all(raw == tag.read(range(n, n + 1)) for n, raw in snapshot.blocks.items())


def test_a_read_by_the_manuals_bytes(connect):
    bench = connect("leuze", script(SCRIPT), timeout=0.03)
    assert read(bench, 0, 4) == b"Fran"
    assert lines(bench) == ["V", "I", "G1000", "+", "N05011", "I", "-"]


def test_a_forwarded_write_by_the_manuals_bytes(connect):
    bench = connect("leuze", script(SCRIPT | {"W0501154657374": "Q4"}), timeout=0.03)
    written = script(SCRIPT | {"W0501154657374": "Q4", "+": "Q5", "N05011": "0050154657374"})
    before_request(bench, "W", lambda: bench.sim.replies.update(written.replies))
    write(bench, 0, b"Test")
    assert lines(bench)[-8:] == ["I", "-", "W0501154657374", "I", "+", "-", "N05011", "I"]


@pytest.mark.parametrize(
    "whole",
    ["001" + "EE" * 20 + "41" * 44, "001" + "41" * 44, "001" + "EE" * 8, "Q0", "E01", []],
)
def test_m_may_begin_at_either_block_or_fail(connect, whole):
    blocks = {"N05019": "00501" + "41" * 36, "N0E012": "00E01" + "41" * 8}
    bench = connect("leuze", script(SCRIPT | blocks | {"M01": whole}), timeout=0.03)
    assert read(bench) == b"A" * 44
    assert bool(lines(bench, "N")) != ("41" in whole)


def test_a_whole_tag_takes_one_request(connect):
    bench = connect("leuze", simulator(model="8-byte-tags", tags=[0]), timeout=0.03)
    assert len(read(bench)) == 256
    assert lines(bench) == ["V", "I", "G1000", "+", "M07", "I", "-"]


def test_an_lri512_of_60_bytes(connect):
    serial = "0@002E002000041B7092C"
    replies = {"I": serial, "+": serial, "N0F021": "Q0", "M02": "002" + "41" * 60}
    assert read(connect("leuze", script(replies), timeout=0.03)) == b"A" * 60


def test_a_reader_that_reports_a_tag_only_once_still_gives_its_blocks(connect):
    assert read(connect("leuze", script(SCRIPT | {"+": []}), timeout=0.03), 0, 4) == b"Fran"


def test_the_no_read_of_a_hardware_trigger_spoils_no_read(connect):
    bench = connect("leuze", script(SCRIPT | {"N05011": ["\x18", "005014672616E"]}), timeout=0.03)
    assert read(bench, 0, 4) == b"Fran"
    assert lines(bench, "N") == ["N05011"]


@pytest.mark.parametrize("settings", [{0x01: 0x21}, {0x01: 0x01}, {0x01: 0x72}, {0x0A: 0, 0x0B: 1}])
def test_whatever_a_trigger_reads_the_right_blocks_are_written(connect, settings):
    bench = connect("leuze", simulator(settings, tags=[0]), timeout=0.03)
    write(bench, 4, b"abcdefgh")
    assert read(bench, 0, 16) == b"PALLabcdefghORDE"


def test_among_several_tags_the_chosen_one_is_addressed(connect):
    bench = connect("leuze", simulator(MULTI_TAG, tags=[0, 2]), timeout=0.03)
    first, second = bench.sim.fields[1].tags
    write(bench, 0, b"Test", second.uid)
    assert lines(bench, "W") == ["W00041E004010012A4D80254657374"]
    assert (first.user_data[:4], read(bench, 0, 4, uid=second.uid)) == (b"PALL", b"Test")


def test_without_multi_tag_several_tags_are_refused(connect):
    bench = connect("leuze", simulator(tags=[0, 2]), timeout=0.03)
    with pytest.raises(SeveralTags, match="multi-tag"):
        write(bench, 0, b"Test", bench.sim.fields[1].tags[1].uid)
    assert lines(bench, "W") == []


def test_the_wrong_block_size_is_named(connect):
    bench = connect("leuze", simulator({0x02: 0x50}, "8-byte-tags", [0]), timeout=0.03)
    with pytest.raises(SettingNeeded, match="Set block-size=8-byte"):
        read(bench)


@pytest.mark.parametrize("settings", [{}, DIRECT])
def test_a_locked_block_is_reported_and_leaves_nothing_queued(connect, settings):
    bench = connect("leuze", simulator(settings, tags=[0]), timeout=0.03)
    bench.sim.fields[1].tags[0].locked.add(0)
    with pytest.raises(ReaderError, match=r"Not written: bytes 0-3.*not locked"):
        write(bench, 0, b"Test")
    assert bench.sim.antenna.queued is None


def test_a_tag_that_leaves_is_named(connect):
    bench = connect("leuze", simulator(tags=[0]), timeout=0.03)
    before_request(bench, "M", bench.sim.fields[1].remove)
    with pytest.raises(NoTag, match="E004010012A4C37B has gone"):
        read(bench)


def test_a_tag_type_from_a_newer_firmware_is_shown_but_not_opened(connect):
    bench = connect("leuze", script({"I": "0@009E004010012A4C37B"}))
    with pytest.raises(InputError, match=r"tag type 09\) is not known"):
        read(bench)
