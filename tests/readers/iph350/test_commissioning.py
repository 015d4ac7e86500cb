"""Fixcodes, proposals, findings and the shipped profiles."""

from pathlib import Path

import pytest

from rfidtui.core.errors import CheckFailed, InputError, NoTag, NotAllowed, ReaderError
from rfidtui.core.risk import Risk
from rfidtui.jobs.profile import read_profile
from rfidtui.readers.abilities import Application
from rfidtui.readers.iph350.device import DEVICE
from tests.readers.iph350.support import at_request, change, place, requests

CODE = bytes.fromhex("1122334455")
REWRITABLE, PERMANENT = 0, 1
PROFILES = sorted((Path(__file__).parents[3] / "profiles").glob("iph350-*.toml"))


def program(bench, kind, code=CODE, allow=Risk.IRREVERSIBLE):
    def task(driver):
        fixcodes = driver.fixcodes(1)
        fixcodes.write(fixcodes.kinds[kind], fixcodes.parse(fixcodes.kinds[kind], code.hex()))
        return fixcodes.read(fixcodes.kinds[kind])

    return bench.call(task, allow)


def findings(bench):
    return bench.call(lambda driver: list(driver.examine([1])), Risk.READ)


def test_an_e5550_is_programmed_again_until_it_is_locked(connect):
    bench = connect("iph350")
    tag = place(bench, "e5550")
    assert program(bench, REWRITABLE, allow=Risk.STORED) == CODE
    writes = [text for text in requests(bench) if text[0] in "56"]
    assert writes == ["560001FF8C6529", "5600028C94A940", "66010000148040"]
    with pytest.raises(NotAllowed):
        program(bench, PERMANENT, bytes(5), Risk.STORED)
    assert tag.imitated_code == CODE
    assert program(bench, PERMANENT, bytes(5)) == bytes(5)
    with pytest.raises(ReaderError, match="0 of the 3 blocks"):
        program(bench, REWRITABLE)
    assert tag.locked == {0, 1, 2}


def test_a_code_that_does_not_read_back_is_not_locked(connect):
    bench = connect("iph350")
    tag = place(bench, "e5550")
    at_request(bench, "4301", lambda: tag.write(1, bytes.fromhex("FF80608BCBD7BF1C")))
    with pytest.raises(CheckFailed, match="nothing was locked"):
        program(bench, PERMANENT)
    assert not tag.locked


def test_programming_says_how_far_it_came(connect):
    bench = connect("iph350")
    place(bench, "e5550")
    with pytest.raises(InputError, match="10 hex digits"):
        program(bench, REWRITABLE, b"Word")
    at_request(bench, "6601", bench.sim.fields[1].remove)
    with pytest.raises(NoTag, match="2 of the 3 blocks"):
        program(bench, REWRITABLE)


def test_a_proposal_says_what_this_reader_cannot_do(connect):
    bench = connect("iph350", "ipc-only")
    wish = Application("IPC01", several=True, triggered=True)
    proposal = bench.call(lambda driver: driver.propose(1, wish))
    assert proposal.settings == {}
    for fact in ("one tag at a time", "no trigger", "no serial number", "stores no setting"):
        assert fact in " ".join(proposal.notes)
    with pytest.raises(InputError, match="cannot read the e5550"):
        bench.call(lambda driver: driver.propose(1, Application("e5550")))


@pytest.mark.parametrize("model", DEVICE.models)
def test_a_healthy_reader_gives_no_finding(connect, model):
    bench = connect("iph350", model, read_only=True)
    assert findings(bench) == []
    for tag in bench.sim.fields[1].stock:
        place(bench, tag.chip.name)
        assert findings(bench) == []


@pytest.mark.parametrize(
    ("code", "suspected", "cure"),
    [
        ("background-function", False, "1000"),
        ("password-mode", True, "6001"),
        ("tag-unreadable", False, "65010800E604"),
    ],
)
def test_a_planted_fault_is_found_and_its_remedy_works(connect, code, suspected, cure):
    bench = connect("iph350")
    bench.wire.switch(code)
    assert [(found.code, found.suspected) for found in findings(bench)] == [(code, suspected)]
    bench.send(cure)
    assert findings(bench) == []


@pytest.mark.parametrize(
    ("name", "sent"),
    [
        ("e5530", ["650000150000", "65010800E604"]),
        ("e5550-rf32", ["660000080000"]),
        ("factory", ["10040032", "650000150000", "660000140000"]),
        ("slow-host", ["100403E8"]),
    ],
)
def test_what_each_shipped_profile_sends(connect, name, sent):
    bench = connect("iph350")
    [path] = [path for path in PROFILES if path.stem == f"iph350-{name}"]
    change(bench, {wish.name: str(wish.value) for wish in read_profile(path).wishes})
    assert requests(bench)[4:] == sent
