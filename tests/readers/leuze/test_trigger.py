"""When a trigger goes out, and when it must not."""

import pytest

from rfidtui.core.errors import NoTag, NotAllowed, SettingNeeded, SeveralTags
from rfidtui.jobs.memory import read_snapshot
from rfidtui.jobs.tags import pick_tag
from rfidtui.readers.leuze.sim_antenna import Write
from tests.readers.leuze.support import (
    DIRECT,
    FACTORY,
    ICODE1_SERIAL,
    before_request,
    lines,
    read,
    script,
    simulator,
    write,
)

BLOCK_5 = "005014672616E"


@pytest.mark.parametrize("refusal", ["Q0", "E02", "\x18", []])
def test_read_only_sends_no_trigger_while_write_forward_is_on(connect, refusal):
    replies = {"I": ICODE1_SERIAL, "N05011": refusal, "+": "Q5"}
    bench = connect("leuze", script(replies), read_only=True, timeout=0.03)
    with pytest.raises(NotAllowed, match="another program has queued, so none was sent"):
        read(bench)
    with pytest.raises(NotAllowed, match="another program"):
        bench.call(lambda driver: read_snapshot(driver, pick_tag(driver, 1)))
    for line in "+", "hex 02 2B 0D 0A":
        with pytest.raises(NotAllowed, match="read-only"):
            bench.send(line)
    bench.session.close()
    assert set(lines(bench)) <= {"V", "I", "G1000", "N05011"}


def test_read_only_reads_a_tag_that_the_station_has_triggered(connect):
    bench = connect("leuze", simulator(tags=[0]), read_only=True, timeout=0.03)
    [tag], antenna = bench.sim.fields[1].tags, bench.sim.antenna
    before = tag.user_data
    bench.call(lambda driver: antenna.trigger(True, 0.0))
    antenna.queued = queued = Write(4, b"", 0, b"Test")
    assert read(bench) == before
    assert (tag.user_data, antenna.queued, lines(bench, "+")) == (before, queued, [])


def test_read_only_triggers_where_no_write_can_be_waiting(connect):
    direct = FACTORY.replace("71", "31")
    replies = {"G1000": f"G00{direct}", "I": ICODE1_SERIAL, "+": ICODE1_SERIAL, "N05011": BLOCK_5}
    bench = connect("leuze", script(replies), read_only=True, timeout=0.03)
    assert read(bench, 0, 4) == b"Fran"
    assert lines(bench) == ["V", "I", "G1000", "+", "N05011", "I", "-"]


def test_read_only_does_not_blame_the_trigger_for_the_block_size(connect):
    sim = simulator({0x02: 0x50}, "8-byte-tags", [0])
    with pytest.raises(SettingNeeded, match="block-size=8-byte"):
        read(connect("leuze", sim, read_only=True, timeout=0.03))


@pytest.mark.parametrize(("there", "error"), [([2], NoTag), ([0, 2], SeveralTags)])
def test_a_tag_that_comes_during_a_forwarded_w_gets_no_trigger(connect, there, error):
    bench = connect("leuze", simulator(tags=[0]), timeout=0.03)
    field = bench.sim.fields[1]
    before_request(bench, "W", lambda: setattr(field, "tags", tuple(field.stock[i] for i in there)))
    with pytest.raises(error, match=r"restarted \(H\)"):
        write(bench, 0, b"Test")
    sent = lines(bench)
    assert sent[sent.index("W0004154657374") :][1:3] == ["I", "H"]
    assert [field.stock[i].user_data[:4] for i in (0, 2)] == [b"PALL", b"PALL"]


def test_a_reader_that_ignores_an_n_gets_a_second_trigger(connect):
    bench = connect("leuze", script({"I": ICODE1_SERIAL, "+": ICODE1_SERIAL}), timeout=0.03)
    answering = script({"N05011": BLOCK_5}).replies
    before_request(bench, "-", lambda: bench.sim.replies.update(answering))
    assert read(bench, 0, 4) == b"Fran"
    assert lines(bench, "N") == ["N05011"] * 2


def test_switching_write_forward_off_ends_what_it_had_queued(connect):
    bench = connect("leuze", simulator(tags=[0]), timeout=0.03)
    bench.sim.antenna.queued = Write(4, b"", 0, b"Test")
    bench.send(f"C01{DIRECT[0x01]:02X}")
    assert read(bench, 0, 4) == b"PALL"
