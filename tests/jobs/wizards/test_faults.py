"""A fault in each step of the three IPC03 wizards: the account must be true, and a retry work.

It strikes where a step begins and at each write; with EVERY_REQUEST=1, at every request.
"""

import os
from itertools import pairwise, product

import pytest

from rfidtui.chips.ipc03 import CONTROL_WORD, PROTECTION_WORD, checks_password
from rfidtui.core.errors import WrongPassword
from rfidtui.core.text import hexed
from rfidtui.jobs.wizards.default_read import DefaultReadWizard
from rfidtui.jobs.wizards.password import PasswordWizard
from rfidtui.jobs.wizards.protection import ProtectionWizard
from tests.jobs.wizards.support import (
    CHANGE,
    IPC03_READERS,
    NEW,
    OLD,
    Guide,
    head_of,
    in_password_mode,
    model_of,
    place_chip,
    place_ipc03,
)

ANSWERS = CHANGE | {
    "check": "on",
    "default-read": "3-4",
    "read-protect": "5-9",
    "write-protect": "20-21",
}
WORDS = {
    DefaultReadWizard: (CONTROL_WORD, "00000403"),
    ProtectionWizard: (PROTECTION_WORD, "15140905"),
}
FAULTS = {
    "tag removed": {"remove"},
    "reply dropped": {"drop"},
    "reply dropped, then tag removed": {"drop", "remove after"},
}


@pytest.fixture(autouse=True)
def quick_disk(monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)


class Fault:
    """Strikes at the request with that number."""

    def __init__(self, bench, number, kinds):
        self.struck = False
        self._bench, self._left, self._kinds = bench, number, kinds
        bench.wire.on_request = self._on_request

    def end(self):
        self._bench.wire.on_request = lambda data: [data]
        self._bench.wire.on_frame = lambda frame: [frame]

    def _on_request(self, data):
        now, after = self._left == 0, self._left == -1
        self._left -= 1
        self.struck |= now
        if (now and "remove" in self._kinds) or (after and "remove after" in self._kinds):
            self._bench.sim.fields[1].remove()
        lost = now and "drop" in self._kinds
        self._bench.wire.on_frame = lambda frame: [] if lost else [frame]
        return [data]


def check_password_account(guide, tag):
    holds, check = guide.facts["holds"], guide.facts["check"]
    sentence, passwords = {
        "old": ("still has its old password", [OLD]),
        "new": ("has the new password", [NEW]),
        "unknown": ("either the old or the new password: keep both", [OLD, NEW]),
    }[holds]
    assert tag.password in passwords
    assert sentence in guide.account or guide.facts["uid"] is None
    assert check in (None, checks_password(tag.word(CONTROL_WORD)))
    if check is None and checks_password(tag.word(CONTROL_WORD)):
        assert "not known whether its password check" in guide.account


def check_word_account(guide, tag, kind):
    number, wanted = WORDS[kind]
    word = hexed(tag.word(number))
    assert tag.password == OLD
    if guide.facts["old"] is None:
        assert word == "00000000"
    elif guide.facts["raw"] is None:
        assert word in ("00000000", wanted)
        assert f"either the old {guide.facts['register']} word, 00000000, or the" in guide.account
    else:
        assert guide.facts["raw"] == word
        assert f"{'now' if word == wanted else 'still'} has the" in guide.account


def check_account(guide, tag, kind, tag_type):
    if kind is PasswordWizard:
        check_password_account(guide, tag)
    else:
        check_word_account(guide, tag, kind)
    sim = guide.bench.sim
    assert not in_password_mode(sim)
    if head_of(sim).password in (OLD, NEW):
        assert "was replaced" in guide.account
    if getattr(head_of(sim), "tag_type", None) != tag_type:
        assert "tag-type" in guide.account


def moments(guide, tag):
    """Each fault, with the number of the request to strike at; from a run without one."""
    bench, states = guide.bench, []
    bench.wire.on_request = lambda data: (
        states.append((guide.walk.title, bytes(tag.memory))) or [data]
    )
    guide.go()
    if os.environ.get("EVERY_REQUEST"):
        return product(range(len(states)), FAULTS)
    steps = [n for n, (before, now) in enumerate(pairwise(states), 1) if before[0] != now[0]]
    writes = [n for n, (now, after) in enumerate(pairwise(states)) if now[1] != after[1]]
    assert len(steps) >= 3
    assert writes
    return [*product([0, *steps], ("tag removed", "reply dropped")), *product(writes, FAULTS)]


@pytest.mark.parametrize("kind", [PasswordWizard, *WORDS], ids=lambda kind: kind.name)
@pytest.mark.parametrize("device", IPC03_READERS)
def test_a_fault_in_any_step(connect, device, kind):
    failures = 0
    bench = connect(device, model_of(device))
    for number, fault in moments(Guide(bench, kind, ANSWERS), place_ipc03(bench.sim)):
        print(f"{fault} at request {number}")
        bench = connect(device, model_of(device), timeout=0.002)
        tag, tag_type = place_ipc03(bench.sim), getattr(head_of(bench.sim), "tag_type", None)
        guide = Guide(bench, kind, ANSWERS)
        strike = Fault(bench, number, FAULTS[fault])
        error = guide.attempt()
        strike.end()
        assert strike.struck
        assert not isinstance(error, WrongPassword)
        failures += error is not None
        check_account(guide, tag, kind, tag_type)

        bench.sim.fields[1].place(tag)
        guide.go()
        check_account(guide, tag, kind, tag_type)
        if kind is PasswordWizard:
            assert (tag.password, guide.facts["proven"], guide.facts["check"]) == (NEW, True, True)
        else:
            assert hexed(tag.word(WORDS[kind][0])) == WORDS[kind][1]
        bench.session.close()
    assert failures


@pytest.mark.parametrize("checked", [False, True])
@pytest.mark.parametrize(("chip", "size"), [("IPC01", 7), ("e5550", 4)])
def test_a_fault_in_any_step_on_a_chip_that_guards_only_writes(connect, chip, size, checked):
    old, new = bytes(size), bytes(range(1, size + 1))
    answers = {"new-password": new.hex(), "new-password-again": new.hex()}

    def begin():
        bench = connect("iph350", timeout=0.002)
        tag = place_chip(bench.sim, chip)
        if checked:
            Guide(bench, PasswordWizard, {"check": "on"}).go()
        return Guide(bench, PasswordWizard, answers | {"check": "off" if checked else "on"}), tag

    for number, fault in moments(*begin()):
        print(f"{fault} at request {number}")
        guide, tag = begin()
        data, strike = tag.user_data, Fault(guide.bench, number, FAULTS[fault])
        assert not isinstance(guide.attempt(), WrongPassword)
        strike.end()
        assert tag.password in {"old": [old], "new": [new]}.get(guide.facts["holds"], [old, new])
        assert guide.facts["check"] in (None, tag.checks_password)
        assert not in_password_mode(guide.bench.sim)

        guide.bench.sim.fields[1].place(tag)
        guide.go()
        assert (tag.password, tag.checks_password, tag.user_data) == (new, not checked, data)
        guide.bench.session.close()
