import pytest

from rfidtui.jobs import readtest
from rfidtui.jobs.journal import Outcome
from rfidtui.jobs.readtest_sweep import plan_sweep
from rfidtui.ui.screens.readtest_gauge import big_digits, sparkline
from rfidtui.ui.work import run
from tests.jobs.diagnosis_support import wire_to
from tests.ui.support import running


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(readtest, "WINDOW", 0)
    monkeypatch.setattr("rfidtui.ui.screens.readtest.RETRY_TIME", 0.05)


def with_tags():
    return running("identcontrol", wire_to("identcontrol", tags=True))


async def begin_sweep(user):
    await user.press("t")
    await user.sees("s Power sweep")
    await user.press("s")
    await user.sees("within 50 mm")
    await user.press("y")


async def power(user):
    return (await run(user.app, lambda driver: plan_sweep(driver, 1), title=None)).present


def test_big_digits_and_sparkline():
    assert [row.replace("█", "#") for row in big_digits("42", 24, 5)] == [
        "##  ##  ######",
        "##  ##      ##",
        "######  ######",
        "    ##  ##    ",
        "    ##  ######",
    ]
    assert sparkline([0, 25, 50, 75, 100], 2) == ["   ▄█", "▁▄███"]


@pytest.mark.parametrize(("width", "height"), [(36, 9), (74, 9), (66, 21), (134, 21), (24, 5)])
def test_the_digits_fill_their_room_and_no_more(width, height):
    rows = big_digits("100", width, height)
    assert height * 0.7 <= len(rows) <= height
    assert len(rows[0]) <= width


async def test_the_meter_follows_the_tag_and_rings_only_when_asked():
    async with with_tags() as user:
        bells = []
        user.app.bell = lambda: bells.append(True)
        await user.press("t")
        await user.sees("Read rate % 100", "Misses 0", "E004010007A1B2C3")
        assert all(row in user.text for row in big_digits("100", 74, 9))
        assert not bells
        await user.press("b")
        await user.until(lambda: bells)
        user.sim.fields[1].remove()
        await user.sees("Read rate % 0", "No tag.")
        await user.press("h")
        await user.sees("[ch2", "channel 2", "Read rate % 100", "04C3A71E", "Misses 0")
        await user.sees_no("Power sweep")
        await user.press("escape")
        assert await power(user) == "eco"  # the engine is free again


async def test_it_goes_on_when_the_adapter_is_back():
    async with with_tags() as user:
        await user.press("t")
        await user.sees("Read rate % 100")
        user.wire.switch("unplug")
        await user.sees("Read rate % -", "adapter is unplugged")
        user.wire.switch("unplug", on=False)
        await user.sees("Read rate % 100")


async def test_the_signal_is_offered_and_never_switched_on_unasked():
    async with with_tags() as user:
        await user.press("t")
        await user.sees("Read rate % 100", "i Show signal")
        await user.press("i")
        await user.sees("rssi: off")
        assert user.app.session.journal.entries() == []
        await user.press("y")
        await user.sees("Signal 82")


async def test_under_a_trigger_it_asks_and_waits_when_declined():
    async with running("identcontrol", wire_to("identcontrol", faults=["trigger"])) as user:
        await user.press("t")
        await user.sees("trigger mode")
        await user.press("escape")
        await user.sees("Press r to begin again")
        assert user.app.session.journal.entries() == []


async def test_a_sweep_warns_recommends_and_offers_the_level(monkeypatch):
    monkeypatch.setattr(readtest, "PACE", 0.005)
    async with with_tags() as user:
        user.sim.fields[1].tags[0].rssi = 25
        await begin_sweep(user)
        await user.sees("eco 0% of 30", "Recommended: normal", "back at eco")
        await user.press("y")
        await user.sees("transmit-power: eco")
        await user.press("y")
        await user.sees("Read rate % 100")
        await user.press("escape")
        assert await power(user) == "normal"


async def test_a_cancelled_sweep_puts_the_power_back():
    async with with_tags() as user:
        await begin_sweep(user)
        await user.sees("Reading at")
        await user.press("escape")
        await user.sees("Read rate % 100", "r Restart")
        await user.press("escape")
        assert await power(user) == "eco"
        assert {entry.outcome for entry in user.app.session.journal.entries()} == {Outcome.RETURNED}
