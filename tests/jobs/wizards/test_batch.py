import json

import pytest

from rfidtui.core.errors import InputError, NoReply, NoTag
from rfidtui.jobs.wizards.batch import BatchWizard
from rfidtui.jobs.wizards.batch_log import BatchLog, Result
from tests.jobs.wizards.support import OLD, Guide, place_chip, place_ipc03

PATTERN = {"source": "pattern", "pattern": "PAL-####", "count": "3"}


@pytest.fixture
def bench(connect):
    bench = connect("identcontrol", "iph", timeout=0.02)
    bench.field = bench.sim.fields[1]
    bench.tags = [place_ipc03(bench.sim, f"0000000{n}") for n in range(1, 5)]
    bench.field.remove()
    return bench


def run(bench, tags, answers=PATTERN):
    """Presents each tag once the one before it has been signalled; gives up when none is left."""
    guide, waiting = Guide(bench, BatchWizard, answers), list(tags)

    def present(news=None):
        guide.news += [news] if news else []
        bench.field.remove()
        if waiting:
            bench.field.place(waiting.pop(0))

    guide.walk.wizard.on_news, guide.walk.wizard.patience = present, 0
    present()
    guide.error = guide.attempt()
    guide.events = [news.facts["event"] for news in guide.news]
    return guide


def records(bench):
    return [tag.user_data[:8].decode() for tag in bench.tags]


def at_write(bench, action):
    """Once, as the reader gets a write: `action` gives what it receives."""

    def on_request(data):
        if not data.startswith(b"SW"):
            return [data]
        bench.wire.on_request = lambda data: [data]
        return action(data)

    bench.wire.on_request = on_request


def test_a_tag_that_comes_again_gets_no_second_record(bench):
    a, b, c, d = bench.tags
    guide = run(bench, [a, b, a, c, d])
    assert (guide.error, guide.events) == (None, ["written", "written", "skipped", "written"])
    assert records(bench) == ["PAL-0001", "PAL-0002", "PAL-0003", "CARRIER "]
    assert a.user_data[8:12] == b"0052"


def test_a_run_resumes_also_after_it_was_made_longer(bench):
    a, b, c, d = bench.tags
    stopped = run(bench, [a, b])
    assert isinstance(stopped.error, NoTag)
    assert "2 of 3 records" in stopped.account
    assert run(bench, [b, d, c], PATTERN | {"count": "4"}).error is None
    assert records(bench) == ["PAL-0001", "PAL-0002", "PAL-0004", "PAL-0003"]


def test_the_claim_is_on_disk_before_the_write(bench, tmp_path):
    log, seen = tmp_path / "run.jsonl", []
    at_write(bench, lambda data: seen.append(BatchLog(log).unfinished()) or [data])
    run(bench, bench.tags[:1], PATTERN | {"log": str(log)})
    assert seen == [{bench.tags[0].uid: b"PAL-0001"}]


def test_a_record_waits_for_the_tag_that_was_pulled_away(bench):
    a, b, c, d = bench.tags
    at_write(bench, lambda data: bench.field.remove() or [data])
    guide = run(bench, [a, b, c, d, a])
    assert guide.events == ["failed", "written", "written", "skipped", "written"]
    assert records(bench) == ["PAL-0001", "PAL-0002", "PAL-0003", "CARRIER "]


def test_a_scrapped_tag_frees_its_record_and_is_never_written(bench):
    a, b, c, d = bench.tags
    at_write(bench, lambda data: bench.field.remove() or [data])
    assert run(bench, [a, b]).facts["unfinished"] == ["00000001"]
    guide = run(bench, [a, c, d], PATTERN | {"unfinished": "scrap"})
    assert guide.events == ["skipped", "written", "written"]
    assert records(bench) == ["CARRIER ", "PAL-0002", "PAL-0001", "PAL-0003"]


def test_the_record_of_a_tag_that_is_unchanged_goes_to_the_next(bench):
    bench.tags[0].write(1, bytes.fromhex("1F030000"))
    assert run(bench, bench.tags).events == ["failed", "written", "written", "written"]
    assert records(bench) == ["CARRIER ", "PAL-0001", "PAL-0002", "PAL-0003"]


def test_a_reader_that_goes_silent_stops_the_run_with_the_record_kept(bench):
    at_write(bench, lambda data: bench.wire.faults.add("drop") or [data])
    guide = run(bench, bench.tags)
    assert isinstance(guide.error, NoReply)
    assert "Begun, but not verified: tag 00000001" in guide.account


def test_tags_that_cannot_take_a_record_use_up_none(bench):
    fixcode = place_chip(bench.sim, "IPC02")
    guide = run(bench, [fixcode, bench.tags[0]], PATTERN | {"count": "1"})
    assert (guide.events, records(bench)[0]) == (["failed", "written"], "PAL-0001")


def test_a_tag_with_no_serial_number_is_skipped(connect):
    bench = connect("iph350")
    bench.field = bench.sim.fields[1]
    assert run(bench, [place_chip(bench.sim, "e5550")]).events == ["skipped"]


def test_nothing_is_written_while_several_tags_are_there(connect):
    bench = connect("identcontrol")
    tags = [bench.sim.fields[1].place() for _ in range(2)]
    guide = Guide(bench, BatchWizard, PATTERN)
    guide.walk.wizard.patience = 0
    assert isinstance(guide.attempt(), NoTag)
    assert [news.facts["event"] for news in guide.news] == ["crowded"]
    assert not any(tag.user_data.startswith(b"PAL-") for tag in tags)


def test_a_hex_counter_at_an_address_behind_a_password(bench):
    bench.tags[0].write(2, bytes.fromhex("00010000"))
    answers = {"pattern": "AA####", "form": "hex", "start": "255", "count": "2", "address": "5"}
    run(bench, bench.tags, PATTERN | answers | {"password": OLD.hex()})
    assert [tag.user_data[4:9].hex() for tag in bench.tags[:2]] == ["49aa00ff30", "49aa010030"]


def test_short_csv_records_are_filled_up(bench, tmp_path):
    (file := tmp_path / "tags.csv").write_text("No;Text\n1;LONG ONE\n2;AB\n")
    assert run(bench, bench.tags, {"source": "csv", "csv": str(file)}).error is None
    assert records(bench)[:2] == ["LONG ONE", "AB\0\0\0\0\0\0"]


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ({"pattern": "PAL"}, "one run of #"),
        ({"pattern": "#-#"}, "one run of #"),
        ({"pattern": "P#", "count": "10"}, "does not fit"),
        ({"count": "0"}, "from 1 to 100,000"),
        ({"count": "100001"}, "from 1 to 100,000"),
        ({"form": "hex"}, "hex bytes"),
    ],
)
def test_a_bad_pattern_is_refused_before_any_tag(bench, answers, message):
    error = run(bench, bench.tags, PATTERN | answers).error
    assert isinstance(error, InputError)
    assert message in str(error)
    assert "SW" not in bench.sent()


def test_a_torn_line_of_the_log_is_passed_over(tmp_path):
    path = tmp_path / "run.jsonl"
    BatchLog(path).note(Result.WRITTEN, b"\1", b"A", 0)
    path.write_bytes(path.read_bytes() + b'{"format": 1, "ki')
    BatchLog(path).note(Result.BEGUN, b"\2", b"B", 0)
    assert [BatchLog(path).result(r) for r in (b"A", b"B", b"C")] == ["written", "begun", None]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (json.dumps({"format": 2}), "newer"),
        (json.dumps({"format": 1, "action": "set"}), "no batch log"),
        ("text\nPAL-1", "no batch log"),
    ],
)
def test_another_file_is_not_taken_for_a_log(tmp_path, text, message):
    (path := tmp_path / "other").write_text(text + "\n")
    with pytest.raises(InputError, match=message):
        BatchLog(path)
