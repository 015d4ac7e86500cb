import pytest

from rfidtui.core.errors import Cancelled, NoReply, NotAllowed, Unavailable
from rfidtui.core.identity import Tag
from rfidtui.core.risk import Risk
from rfidtui.jobs import readtest
from rfidtui.jobs.journal import Outcome
from rfidtui.jobs.readtest import Attempt, Tally, read_test
from rfidtui.jobs.readtest_sweep import plan_sweep, sweep
from rfidtui.readers.registry import DEVICE_NAMES
from tests.jobs.diagnosis_support import QUICK, stored_state

ECO = b"\0\2"  # the power that an IQH3 is delivered with


@pytest.fixture(autouse=True)
def unpaced(monkeypatch):
    monkeypatch.setattr(readtest, "PACE", 0)
    monkeypatch.setattr(readtest, "LIVE_INTERVAL", 0)


def power(bench):
    return bench.call(lambda driver: plan_sweep(driver, 1)).old


def swept(bench, **options):
    plan = bench.call(lambda driver: plan_sweep(driver, 1))
    return bench.engine.submit(lambda driver: sweep(driver, plan, 3), **options)


def test_the_figures():
    tally = Tally(1)
    for response, signals in ((0.010, [70, 40]), (0.5, []), (0.030, [55])):
        tags = tuple(Tag(1, bytes([n]), rssi=rssi) for n, rssi in enumerate(signals))
        tally = tally.plus(Attempt(0, response, tags), seconds=4)
    assert tally.facts() == {
        "Read rate": "66% of 3",
        "Misses": "1",
        "Reads a second": "0.5",
        "Response time": "20 ms (max 30)",
        "Signal (RSSI)": "40 to 55",
        "Tags": "00, 01",
    }
    assert Tally(1, attempts=1000, reads=999).percent == 99


@pytest.mark.parametrize("name", DEVICE_NAMES)
def test_reads_and_misses_are_counted_by_reads_alone(connect, name):
    bench = connect(name, read_only=True)
    tag, before = bench.sim.fields[1].place(), stored_state(bench)
    seen = []

    def on_live(live):
        seen.append(live.recent.percent)
        if live.total.attempts == 2:
            bench.sim.fields[1].remove()

    tally = bench.call(lambda driver: read_test(driver, 1, count=3, on_live=on_live), Risk.READ)
    assert (tally.reads, tally.misses, tally.tags) == (2, 1, (tag.uid.hex().upper(),))
    assert seen == [100, 100, 66]
    assert stored_state(bench) == before


def test_the_live_figures_forget_the_past(connect, monkeypatch):
    monkeypatch.setattr(readtest, "WINDOW", 0)
    bench, seen = connect("identcontrol"), []

    def on_live(live):
        seen.append(live)
        bench.sim.fields[1].hold()

    bench.call(lambda driver: read_test(driver, 1, count=10, on_live=on_live))
    assert (seen[-1].total.percent, seen[-1].recent.percent) == (90, 100)


def test_the_signal_is_measured_where_the_head_reports_it(connect):
    bench = connect("identcontrol")
    bench.sim.fields[1].place().rssi = 61
    assert bench.call(lambda driver: read_test(driver, 1, count=1)).signal is None
    bench.send("WP1QQV.00.01M")
    bench.send("WP1QIF.00.01.01")
    assert bench.call(lambda driver: read_test(driver, 1, count=1)).signal == (61, 61)


def test_a_refusal_is_a_miss_with_its_reason(connect):
    bench = connect("identcontrol", "iqh1")
    bench.wire.switch("several-tags")
    tally = bench.call(lambda driver: read_test(driver, 1, count=2))
    assert tally.misses == 2
    assert "tags" in tally.problem


def test_a_silent_reader_and_a_missing_head_end_it(connect):
    bench = connect("identcontrol", "iqh3,none", timeout=QUICK)
    with pytest.raises(Unavailable, match="no head"):
        bench.call(lambda driver: read_test(driver, 2))
    bench.wire.switch("drop")
    with pytest.raises(NoReply):
        bench.call(lambda driver: read_test(driver, 1))


@pytest.mark.parametrize(
    ("rssi", "level"), [(82, "min"), (50, "eco"), (25, "normal"), (5, "power"), (-1, None)]
)
def test_a_sweep_recommends_the_lowest_reliable_level(connect, rssi, level):
    bench = connect("identcontrol")
    bench.sim.fields[1].place().rssi = rssi
    result = swept(bench).result()
    assert list(result.tallies) == ["min", "eco", "normal", "power"]
    assert result.recommended == level
    assert result.setting == ({} if level in ("eco", None) else {"transmit-power": level})
    assert "50 mm" in result.plan.warning
    assert power(bench) == ECO
    assert {entry.outcome for entry in bench.journal.entries()} == {Outcome.RETURNED}


def test_one_miss_rules_a_level_out(connect):
    bench = connect("identcontrol")
    tag = bench.sim.fields[1].place()

    def flicker(progress):
        tag.rssi = 0 if progress.done == 1 else 82

    result = swept(bench, on_progress=flicker).result()
    assert (result.tallies["min"].misses, result.recommended) == (1, "eco")


@pytest.mark.parametrize("attempts", [1, 3, 10])
def test_a_cancelled_sweep_puts_the_power_back(connect, attempts):
    bench = connect("identcontrol")

    def cancel(progress):
        if progress.done == attempts:
            raise Cancelled

    with pytest.raises(Cancelled):
        swept(bench, on_progress=cancel).result()
    assert power(bench) == ECO
    assert bench.journal.entries()
    assert bench.journal.loans == ()


def test_no_sweep_without_a_power_setting_or_under_read_only(connect):
    bench = connect("identcontrol", read_only=True)
    with pytest.raises(Unavailable, match="transmit power"):
        bench.call(lambda driver: plan_sweep(driver, 2))
    with pytest.raises(NotAllowed):
        swept(bench).result()
    assert "WP" not in bench.sent()
