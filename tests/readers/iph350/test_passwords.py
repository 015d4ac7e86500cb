import itertools

import pytest

from rfidtui.core.errors import (
    CheckFailed,
    InputError,
    NoReply,
    NoTag,
    NotAllowed,
    PasswordNeeded,
    ReaderError,
    WrongPassword,
)
from rfidtui.core.risk import Risk
from rfidtui.jobs.registers import read_settings
from rfidtui.sim.tags import Ipc03Tag
from tests.readers.iph350.support import at_request, change, lose_reply, place, requests

CHIPS = ["IPC03", "IPC01", "e5550"]


def checks(tag):
    return bool(tag.word(2)[1] & 1) if isinstance(tag, Ipc03Tag) else tag.checks_password


class Job:
    """A stock tag on the head, and the password functions for it."""

    def __init__(self, bench, chip):
        self.bench = bench
        self.sim_tag = place(bench, chip)
        size = self.sim_tag.chip.password_size
        self.old, self.new, self.wrong = bytes(size), b"N" * size, b"W" * size
        self.tag = bench.call(lambda driver: driver.passwords(1).find())

    def __call__(self, name, *args, allow=Risk.STORED):
        try:
            return self.bench.call(lambda d: getattr(d.passwords(1), name)(self.tag, *args), allow)
        finally:
            assert self.bench.sim.head.password is None, "password mode was left on"


@pytest.mark.parametrize("chip", CHIPS)
def test_change_prove_and_switch_the_check(connect, chip):
    job = Job(connect("iph350"), chip)
    data = job.sim_tag.user_data
    assert job("accepts", job.old)
    assert job("checking", job.old) is False
    job("change", job.old, job.new)
    job("set_checking", job.new, True)
    assert job.sim_tag.password == job.new
    assert [job("accepts", p) for p in (job.new, job.old, job.wrong)] == [True, False, False]
    assert job("checking", job.new) is True
    with pytest.raises(WrongPassword):
        job("change", job.wrong, job.old)
    with pytest.raises(WrongPassword):
        job("set_checking", job.wrong, False)
    job("set_checking", job.new, False)
    assert job("checking", job.new) is False
    assert (job.sim_tag.password, job.sim_tag.user_data) == (job.new, data)


@pytest.mark.parametrize("chip", CHIPS)
def test_a_missing_tag_is_no_wrong_password(connect, chip):
    job = Job(connect("iph350"), chip)
    job("set_checking", job.old, True)
    at_request(job.bench, "6000", job.bench.sim.fields[1].remove)
    with pytest.raises(NoTag):
        job("accepts", job.old)


@pytest.mark.parametrize("chip", CHIPS)
def test_after_a_lost_reply_the_tag_shows_its_password(connect, chip):
    job = Job(connect("iph350", timeout=0.03), chip)
    job("set_checking", job.old, True)
    lose_reply(job.bench, "6002")
    with pytest.raises(NoReply):
        job("change", job.old, job.new)
    assert (job("accepts", job.new), job("accepts", job.old)) == (True, False)


@pytest.mark.parametrize("chip", ["IPC01", "e5550"])
def test_with_its_check_off_a_tag_cannot_show_its_password(connect, chip):
    job = Job(connect("iph350", timeout=0.03), chip)
    lose_reply(job.bench, "6002")
    with pytest.raises(NoReply):
        job("change", job.old, job.new)
    with pytest.raises(CheckFailed, match="cannot show"):
        job("accepts", job.new)


def test_a_rehearsed_change_leaves_no_doubt(connect):
    job = Job(connect("iph350"), "IPC01")

    def rehearse(driver):
        with driver.line.rehearsing():
            driver.passwords(1).change(job.tag, job.old, job.new)

    job.bench.call(rehearse)
    assert job("accepts", job.old)


@pytest.mark.parametrize("chip", ["IPC01", "e5550"])
def test_the_check_goes_on_only_with_a_password_that_the_user_knows(connect, chip):
    job = Job(connect("iph350"), chip)
    job("change", job.old, job.wrong)
    job("set_checking", job.new, True)
    assert (job.sim_tag.checks_password, job.sim_tag.password) == (True, job.new)


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize("mishap", ["pulled", "reply lost"])
def test_no_mishap_at_any_frame_leaves_an_unknown_password(connect, chip, mishap):
    bench = connect("iph350", timeout=0.01)
    job = Job(bench, chip)
    tag, field = job.sim_tag, bench.sim.fields[1]
    factory = bytes(tag.memory)
    data = tag.user_data
    for moment in itertools.count():
        tag.memory[:], field.tags, count = factory, (tag,), itertools.count()

        def meddle(request, due=moment, count=count):
            now = next(count) == due
            bench.wire.on_frame = lambda frame: [] if now and mishap == "reply lost" else [frame]
            if now and mishap == "pulled":
                field.remove()
            return [request]

        bench.wire.on_request = meddle
        try:
            job("change", job.old, job.new)
            assert tag.password == job.new
            job("set_checking", job.new, True)
            assert checks(tag)
        except (NoReply, NoTag):
            assert tag.password in (job.old, job.new)
        assert tag.user_data == data
        if next(count) <= moment:
            break
    assert moment > 10


def test_block_0_is_rebuilt_as_the_tag_behaves_and_never_sends_the_password(connect):
    bench = connect("iph350")
    place(bench, "e5550").write(0, bytes.fromhex("000880E8"))
    bench.send("660000080000")
    job = Job(bench, "e5550")
    job("set_checking", job.old, True)
    assert job.sim_tag.block_0 == bytes.fromhex("000880D8")
    assert bench.sim.head.e5550_rate == 2
    assert "rebuilt as 000880D8" in bench.notices()[0]


def test_a_password_of_the_wrong_size_is_not_sent(connect):
    job = Job(connect("iph350"), "IPC01")
    with pytest.raises(InputError, match="7 bytes"):
        job("change", job.old, b"Word")
    assert "6000" not in job.bench.sent()


def test_another_tag_does_not_get_the_new_password(connect):
    job, other = Job(connect("iph350"), "IPC03"), Ipc03Tag(b"Else")
    at_request(job.bench, "6000", lambda: setattr(job.bench.sim.fields[1], "tags", (other,)))
    with pytest.raises(NoTag, match="Another tag"):
        job("change", job.old, job.new)
    assert other.password == job.old


def test_a_password_left_in_the_reader_is_replaced_and_owned_up_to(connect):
    bench = connect("iph350")
    assert bench.call(lambda driver: driver.head_state(1)) == ()
    bench.wire.switch("password-mode")
    assert bench.call(lambda driver: driver.passwords(1).find()).uid == bytes.fromhex("1A2B3C4D")
    state = " ".join(bench.call(lambda driver: driver.head_state(1)))
    assert "Password mode is off" in state
    assert "replaced" in state


def test_password_mode_that_could_not_be_ended_is_owned_up_to_and_ended_on_leaving(connect):
    job = Job(connect("iph350", timeout=0.03), "IPC03")
    bench = job.bench
    at_request(bench, "6002", lambda: setattr(bench.wire, "on_request", lambda data: []))
    with pytest.raises(NoReply):
        bench.call(lambda d: d.passwords(1).change(job.tag, job.old, job.new), Risk.STORED)
    assert "may still be on" in bench.call(lambda driver: driver.head_state(1))[0]
    bench.wire.on_request = lambda data: [data]
    bench.session.close()
    assert bench.sim.head.password is None


def test_the_ipc03_words_by_field(connect):
    bench = connect("iph350")
    tag = place(bench, "IPC03")
    tag.write(2, bytes.fromhex("00020000"))
    ranges = {"read-protect-first": "3", "read-protect-last": "28"}
    ranges |= {"write-protect-first": "9", "write-protect-last": "10"}
    change(bench, ranges | {"default-read-first": "3", "default-read-last": "4"}, bytes(4))
    assert [text for text in requests(bench) if text[:2] == "64"] == [
        "640100020403",
        "64000A091C03",
    ]
    assert bench.sim.head.password is None
    with pytest.raises(PasswordNeeded):
        bench.call(lambda driver: read_settings(driver, 1, ["control"]))
    with pytest.raises(WrongPassword):
        change(bench, {"password-check": "on"}, b"Else")
    bench.sim.fields[1].remove()
    with pytest.raises(NoTag):
        bench.call(lambda driver: read_settings(driver, 1, ["control"], bytes(4)))


def test_a_frozen_word_is_named(connect):
    bench = connect("iph350")
    place(bench, "IPC03")
    freeze = {"write-protect-first": "2", "write-protect-last": "2"}
    with pytest.raises(NotAllowed):
        change(bench, freeze, bytes(4), Risk.STORED)
    change(bench, freeze, bytes(4))
    with pytest.raises(ReaderError, match=r"did not take the word.*Nothing was changed"):
        change(bench, {"password-check": "on"}, bytes(4))


def test_a_tag_that_hides_its_serial_number_is_still_the_same_tag(connect):
    job = Job(connect("iph350"), "IPC03")
    tag, may_read = job.sim_tag, job.sim_tag.may_read
    tag.may_read = lambda word, login: may_read(word, login) and bool(login or not tag.word(2)[1])
    job("set_checking", job.old, True)
    assert job("checking", job.old) is True
    assert not job("accepts", job.wrong)
