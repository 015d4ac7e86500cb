"""Proposals, shipped profiles and diagnosis."""

import itertools
from pathlib import Path

import pytest

from rfidtui.core.errors import InputError
from rfidtui.core.risk import Risk
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.profile import read_profile
from rfidtui.jobs.profile_compare import compare_profile, plan_profile
from rfidtui.readers.abilities import Application
from rfidtui.readers.leuze.device import DEVICE
from tests.readers.leuze.support import FACTORY, MULTI_TAG, change, lines, script, simulator

PROFILES = Path(__file__).parents[3] / "profiles"
SET_UPS = [{}, MULTI_TAG, {0x01: 0x01}, {0x01: 0x70, 0x02: 0x58, 0x05: 0x21}]


def codes(bench):
    return [finding.code for finding in bench.call(lambda d: list(d.examine([1])), Risk.READ)]


def apply_profile(bench, path):
    profile = read_profile(path)
    plan = bench.call(lambda driver: plan_profile(driver, profile))
    bench.call(lambda driver: apply_plan(driver, plan, bench.journal), plan.risk)
    assert bench.call(lambda driver: compare_profile(driver, profile)) == []
    return plan


@pytest.mark.parametrize("settings", SET_UPS)
def test_every_proposal_is_taken_from_any_state_and_reads(connect, settings):
    for several, triggered, data in itertools.product([False, True], repeat=3):
        bench = connect("leuze", simulator(settings), timeout=0.03)
        wish = Application("I-Code 1", several, triggered, data)
        change(bench, bench.call(lambda driver, wish=wish: driver.propose(1, wish)).settings)
        tag = bench.sim.fields[1].place(bench.sim.fields[1].stock[1])
        frame = bench.send("+", Risk.VOLATILE)[0] if several or triggered else None
        assert codes(bench) == []
        frame = frame or next(f for f in bench.frames() if f.role == "unasked")
        assert (frame.data or frame.uid) == (tag.user_data[:16] if data > several else tag.uid)


def test_a_proposal_names_the_chip_and_its_block_size(connect):
    bench = connect("leuze", simulator({0x02: 0x50, 0x03: 0x12}, "8-byte-tags", [3]))
    wish = Application("EM4135", triggered=True, data=True)
    change(bench, bench.call(lambda driver: driver.propose(1, wish)).settings)
    assert bench.sim.settings[2:4] == b"\x70\x40"
    assert bench.send("+")[0].data == b"TOOL 204;LENGTH "
    with pytest.raises(InputError, match="Choose from I-Code 1"):
        bench.call(lambda driver: driver.propose(1, Application("IPC03")))


@pytest.mark.parametrize("settings", SET_UPS)
def test_every_profile_applies_from_any_state_in_one_command(connect, settings):
    paths = sorted(PROFILES.glob("leuze-*.toml"))
    assert paths
    for path in paths:
        bench = connect("leuze", simulator(settings))
        assert apply_profile(bench, path).warnings == ()
        assert len(lines(bench, "C")) <= 1


@pytest.mark.parametrize(("model", "functions"), [("rfm32", "71"), ("rfm82", "79")])
def test_the_factory_profile_keeps_an_rfm82_stand_alone(connect, model, functions):
    bench = connect("leuze", model)
    apply_profile(bench, PROFILES / "leuze-multi-tag.toml")
    apply_profile(bench, PROFILES / "leuze-factory.toml")
    assert bench.sim.settings[:16] == bytes.fromhex(FACTORY.replace("71", functions))


@pytest.mark.parametrize("model", DEVICE.models)
def test_a_healthy_reader_gives_no_finding(connect, model):
    bench = connect("leuze", model, read_only=True)
    field = bench.sim.fields[1]
    for tags in [(), *((tag,) for tag in field.stock)]:
        field.tags = tags
        assert codes(bench) == []


@pytest.mark.parametrize("fault", simulator().plants())
def test_each_planted_fault_is_named_by_reads_alone(connect, fault):
    bench = connect("leuze", simulator(tags=[0]), start=False, read_only=True)
    bench.wire.switch(fault)
    assert codes(bench.start()) == [fault]
    assert set(lines(bench)) <= {"V", "G1000", "I"}


def test_a_filter_that_lets_the_tag_through_is_no_fault(connect):
    assert codes(connect("leuze", simulator({0x02: 0x58}, tags=[0]))) == []


def test_a_tag_that_only_the_inventory_sees_or_that_cannot_be_read_whole(connect):
    assert codes(connect("leuze", script({"I": "0@00301A93C55"}))) == ["tag-type"]
    bench = connect("leuze", simulator({0x01: 0x72}, "8-byte-tags", [3]))
    assert codes(bench) == ["no-multiple-read"]


def test_a_reader_that_demands_a_crc_can_be_reached_and_cured(connect):
    bench = connect("leuze", start=False)
    bench.wire.switch("crc-on")
    assert "E08" in bench.start().notices()[0]
    assert [frame.status for frame in bench.send("R.D2")] == ["Q2", "S"]
    assert codes(bench) == []
