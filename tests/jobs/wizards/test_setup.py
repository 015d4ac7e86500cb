import itertools

import pytest

from rfidtui.core.errors import NoTag
from rfidtui.core.risk import Risk
from rfidtui.jobs.profile_compare import compare_profile
from rfidtui.jobs.profile_library import find_profile
from rfidtui.jobs.registers import read_settings
from rfidtui.jobs.wizards import setup_reads
from rfidtui.jobs.wizards.setup import SetupWizard
from rfidtui.readers.registry import DEVICE_NAMES
from tests.jobs.wizards.support import Guide, head_of, place_chip


def setting(bench, name):
    (reading,) = bench.call(lambda driver: read_settings(driver, 1, [name]))
    return reading.plain(reading.setting.field)


@pytest.mark.parametrize("device", DEVICE_NAMES)
def test_every_application_gets_settings_that_the_reader_takes(connect, device):
    for tags, reading, content in itertools.product(
        ("one", "several"), ("continuous", "triggered"), ("uid", "data")
    ):
        bench = connect(device)
        tag = bench.sim.fields[1].place()
        answers = {"tags": tags, "reading": reading, "content": content}
        facts = Guide(bench, SetupWizard, answers).go().facts
        assert (facts["chip"], facts["uid"]) == (tag.chip.name, tag.uid.hex().upper())
        if content == "data":
            assert tag.user_data.startswith(bytes.fromhex(facts["data"]))


def test_a_tag_that_the_tag_type_hides_is_recognised_without_a_lasting_change(connect):
    bench = connect("identcontrol", "iph")
    bench.send("CT102")
    place_chip(bench.sim, "IPC03")
    guide = Guide(bench, SetupWizard).go("Which tag")
    assert (guide.walk.step.default, head_of(bench.sim).tag_type) == ("IPC03", 2)
    assert "tag-type: ipc02 -> ipc03" in guide.go().account


def test_a_triggered_head_is_tested_and_stays_triggered(connect):
    bench = connect("identcontrol", "iqh3,trigger")
    bench.sim.fields[1].place()
    facts = Guide(bench, SetupWizard, {"reading": "triggered", "content": "data"}).go().facts
    assert facts["data"]
    assert setting(bench, "trigger-2") == "head-1"
    assert Guide(bench, SetupWizard).go("Which tag").walk.step.default == "IQC21"
    assert setting(bench, "trigger-2") == "head-1"


def test_a_trigger_that_could_not_be_put_back_is_not_taken_off_for_the_test(connect):
    bench = connect("identcontrol-tcp", "iqh3,trigger")
    bench.sim.fields[1].place()
    guide = Guide(bench, SetupWizard, {"reading": "triggered"}).go()
    assert "No test read was made" in guide.account
    assert bench.sent().count("TM") == 1


def test_the_saved_profile_matches_the_reader_and_is_not_replaced_unasked(connect):
    bench = connect("leuze")
    bench.sim.fields[1].place()
    Guide(bench, SetupWizard, {"tags": "several", "save": "line3"}).go()
    assert setting(bench, "multi-tag") == "on"
    assert bench.call(lambda driver: compare_profile(driver, find_profile("line3"))) == []
    again = Guide(bench, SetupWizard, {"save": "line3"}).go("Save the profile")
    assert again.walk.step.risk is Risk.STORED


def test_a_test_read_with_no_tag_fails_and_can_be_skipped(connect, monkeypatch):
    monkeypatch.setattr(setup_reads, "TEST_TIME", 0)
    guide = Guide(connect("identcontrol"), SetupWizard, {"chip": "iqc33"})
    assert isinstance(guide.attempt(), NoTag)
    guide.walk.skip()
    assert "auto -> iqc33" in guide.go().account
    assert "test read gave" not in guide.account
