import copy
import random

import pytest

from rfidtui.core.errors import (
    InputError,
    NoTag,
    PasswordNeeded,
    ReaderError,
    Unavailable,
    WrongPassword,
)
from rfidtui.core.risk import Risk
from rfidtui.jobs.memory import read_snapshot, read_user
from rfidtui.jobs.memory_write import apply_write, plan_write
from rfidtui.jobs.tags import pick_tag
from tests.readers.iph350.support import at_request, place

WRITABLE = ["IPC01", "Hitag 1", "IPC03", "e5550"]


def read(bench, *span, password=None):
    return bench.call(lambda d: read_user(d, pick_tag(d, 1), *span, password=password))


def write(bench, address, data, password=None):
    plan = bench.call(lambda d: plan_write(d, pick_tag(d, 1), {address: data}, password))
    bench.call(lambda d: apply_write(d, plan, bench.journal, password), Risk.STORED)


def snapshot(bench):
    return bench.call(lambda driver: read_snapshot(driver, pick_tag(driver, 1)))


def beside_user_data(tag):
    user = tag.chip.user_blocks
    return tag.read(range(user.start)), tag.read(range(user.stop, tag.chip.block_count))


@pytest.mark.parametrize("chip", WRITABLE)
def test_user_memory_round_trips_and_nothing_else_changes(connect, chip):
    bench = connect("iph350")
    tag = place(bench, chip)
    before = beside_user_data(tag)
    data = (b"\x02\x03\x06\x1b" + random.Random(3).randbytes(200))[: tag.chip.user_size]
    write(bench, 0, data)
    write(bench, 15, b"\xaa\xbb")
    assert tag.user_data == read(bench) == data[:15] + b"\xaa\xbb" + data[17:]
    assert beside_user_data(tag) == before
    with pytest.raises(InputError, match="not fit"):
        write(bench, tag.chip.user_size, b"\0")


@pytest.mark.parametrize(
    ("chip", "blocks"),
    [
        ("IPC01", range(2, 8)),
        ("Hitag 1", [0, 1, *range(16, 64)]),
        ("IPC03", range(3, 34)),
        ("e5550", range(1, 7)),
    ],
)
def test_a_snapshot_has_what_is_open_and_no_secret(connect, chip, blocks):
    bench = connect("iph350", read_only=True)
    tag = place(bench, chip)
    assert snapshot(bench).blocks == {b: tag.read(range(b, b + 1)) for b in blocks}


@pytest.mark.parametrize(
    ("chip", "code"), [("IPC02", "FF80608BCBD7BF1C"), ("e5530", "001998012100425A0F3C7711D2408BE6")]
)
def test_a_code_carrier_shows_its_code_and_has_no_user_memory(connect, chip, code):
    bench = connect("iph350")
    place(bench, chip)
    assert b"".join(snapshot(bench).blocks.values()) == bytes.fromhex(code)
    with pytest.raises(Unavailable, match="no user memory"):
        read(bench)

    def read_user_blocks(driver):
        with driver.memory(pick_tag(driver, 1)) as memory:
            memory.read(memory.chip.user_blocks)

    with pytest.raises(Unavailable, match="no user memory"):
        bench.call(read_user_blocks)


def test_an_e5550_that_sends_three_blocks_has_twelve_bytes(connect):
    bench = connect("iph350")
    place(bench, "e5550").write(0, bytes.fromhex("00148068"))
    assert read(bench) == b"Crate 1187, "


def test_protected_words_need_the_right_password(connect):
    bench = connect("iph350")
    tag = place(bench, "IPC03")
    tag.write(0, b"Word" + bytes.fromhex("00000403"))
    with pytest.raises(PasswordNeeded) as refused:
        read(bench)
    assert refused.value.exit_code == 4
    assert min(snapshot(bench).blocks) == 5
    with pytest.raises(WrongPassword):
        read(bench, password=b"Else")
    assert read(bench, password=b"Word") == tag.user_data
    assert bench.sim.head.password is None


def test_a_password_is_not_sent_to_a_hitag(connect):
    bench = connect("iph350")
    place(bench, "Hitag 1").secret_pages = range(2, 32)
    assert read(bench, 64, 4, password=b"Word") == bytes(4)
    with pytest.raises(ReaderError, match=r"no password function.*from address 64"):
        read(bench)
    assert "6000" not in bench.sent()


def test_an_e5550_that_checks_its_password(connect):
    bench = connect("iph350")
    tag = place(bench, "e5550")
    tag.write(0, bytes.fromhex("001480D8"))
    tag.write(7, b"Word")
    with pytest.raises(WrongPassword, match="Not written: bytes 0-3"):
        write(bench, 0, b"Tray")
    write(bench, 0, b"Tray", b"Word")
    assert (tag.user_data[:4], bench.sim.head.password) == (b"Tray", None)


def test_a_locked_block_is_no_missing_tag(connect):
    bench = connect("iph350")
    place(bench, "e5550").locked.add(2)
    with pytest.raises(ReaderError, match=r"did not take block 2.*0-3\. Not written: bytes 4-7"):
        write(bench, 0, b"12345678")


@pytest.mark.parametrize(("chip", "code"), [("IPC01", "5000"), ("e5550", "5600")])
def test_a_swapped_tag_without_a_serial_number_stops_the_write(connect, chip, code):
    bench = connect("iph350")
    tag = place(bench, chip)
    other = copy.deepcopy(tag)
    other.write(tag.chip.user_blocks.start, b"?" * tag.chip.user_size)
    at_request(bench, code, lambda: setattr(bench.sim.fields[1], "tags", (other,)))
    with pytest.raises(NoTag, match="Another tag"):
        write(bench, 0, b"!" * 24)
    assert other.user_data.count(b"!") == tag.chip.block_size
