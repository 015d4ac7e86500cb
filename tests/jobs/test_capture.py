import json
import threading
import tracemalloc
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rfidtui.core.errors import InputError
from rfidtui.core.events import Notice, Status, TagEvent, Traffic
from rfidtui.jobs import replay as replaying
from rfidtui.jobs.capture import Capture, new_capture_path
from rfidtui.jobs.replay import Replay
from tests.support import wait_for

HEADER = '{"format":1,"type":"rfidtui capture","port":"COM3","device":"leuze"}\n'


def tag_line(second=0.0, **changes):
    record = {"type": "tag", "event": "arrived", "uid": "00AB", "channel": 1}
    return json.dumps(record | {"time": f"2026-01-05T10:00:{second:06.3f}+01:00"} | changes) + "\n"


def played(path):
    replay, events = Replay(path), []
    replay.play(events.extend, paced=False)
    return events, replay.skipped


def of(kind, events):
    return [event for event in events if isinstance(event, kind)]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "line.jsonl"


@pytest.fixture
def recorded(connect, path):
    bench = connect("identcontrol", start=False)
    capture = Capture(path, bench.session)
    bench.start().sim.fields[1].place()
    bench.engine.watch()
    wait_for(bench.sightings)
    bench.send("PS2.DE.AD.BE.EF")
    bench.session.close()
    capture.close()
    return bench


def test_a_replay_gives_the_events_that_were_recorded(recorded, path):
    events, skipped = played(path)
    assert skipped == 0
    assert [(e.frame.role, e.frame.hex, e.frame.summary) for e in of(Traffic, events)] == [
        (frame.role, frame.hex, frame.summary) for frame in recorded.frames()
    ]
    assert [e[1:] for e in of(TagEvent, events)] == [e[1:] for e in of(TagEvent, recorded.events)]
    assert of(Status, events)[1:] == of(Status, recorded.events)
    assert "DEADBEEF" not in path.read_text().upper()


def test_a_cut_file_is_readable_up_to_its_last_whole_line(recorded, path):
    whole, lines = played(path)[0], path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join(lines[:5]) + lines[5][:-9])
    assert played(path) == (whole[:4], 1)


def test_each_batch_is_in_the_file_before_the_capture_is_closed(connect, path):
    bench = connect("identcontrol")
    capture = Capture(path, bench.session)
    bench.send("SF1")
    assert [event.frame.operation for event in of(Traffic, played(path)[0])][-2:] == ["SF", "SF"]
    capture.close()


@pytest.mark.parametrize("name", ["/dev/full", "file/line.jsonl"])
def test_a_full_disk_or_a_bad_folder_is_reported_and_the_stream_goes_on(connect, tmp_path, name):
    if name.startswith("/") and not Path(name).exists():
        pytest.skip("this system has no full device")
    (tmp_path / "file").touch()
    bench = connect("identcontrol", start=False)
    capture = Capture(tmp_path / name, bench.session)
    bench.start().sim.fields[1].place()
    bench.engine.watch()
    wait_for(bench.sightings)
    [notice] = of(Notice, bench.events)
    assert capture.error.message in notice.message


def test_a_guessed_uid_is_still_marked_in_the_replay(path):
    path.write_text(HEADER + tag_line(doubt="Its length is a guess."))
    assert [event.tag.label for event in played(path)[0]] == ["00AB?"]


def test_captures_of_one_second_get_names_of_their_own(connect, monkeypatch):
    session = connect("identcontrol").session
    monkeypatch.setattr("time.strftime", lambda form: "20260105-100000")
    for _ in range(3):
        Capture(new_capture_path(), session).close()
    assert len(list(new_capture_path().parent.iterdir())) == 3


def test_a_newer_capture_is_not_replaced(connect, path):
    path.write_text(newer := HEADER.replace(":1,", ":2,"))
    with pytest.raises(InputError, match="newer"):
        Capture(path, connect("identcontrol").session)
    assert path.read_text() == newer


def test_only_a_capture_is_replaced(connect, path):
    session = connect("identcontrol").session
    path.write_text("my notes")
    with pytest.raises(InputError, match="left alone"):
        Capture(path, session)
    assert path.read_text() == "my notes"
    path.write_text(HEADER + tag_line())
    Capture(path, session).close()
    assert of(TagEvent, played(path)[0]) == []


@pytest.mark.parametrize(
    "damage",
    [
        *("{", "[]", "null", "\0\0\0", "[" * 100_000, "x" * 2_500_000),
        *(tag_line(uid="0"), tag_line(channel="1"), tag_line(time="9999-01-01T00:00:00+00:00")),
        *(tag_line(type="other"), tag_line(uid="AB" * 2000), tag_line(uid=None, data="AB" * 2000)),
    ],
    ids=lambda damage: repr(damage[:20]),
)
def test_a_damaged_line_is_skipped_and_counted(path, damage):
    path.write_text(HEADER + tag_line() + damage.strip("\n") + "\n" + tag_line())
    events, skipped = played(path)
    assert (len(events), skipped) == (2, 1)


@given(st.binary(max_size=300))
def test_any_bytes_after_the_header_are_survived(path, junk):
    path.write_bytes((HEADER + tag_line()).encode() + junk + b"\n" + tag_line().encode())
    assert len(played(path)[0]) == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_a_capture_that_an_editor_saved(path, encoding):
    path.write_bytes(f"\n{HEADER}{tag_line()}\n".replace("\n", "\r\n").encode(encoding))
    [event], skipped = played(path)
    assert (event.tag.uid, skipped) == (b"\0\xab", 0)


@pytest.mark.parametrize(
    ("text", "reason"),
    [(HEADER.replace(":1,", ":2,") + tag_line(), "format 2"), ("", "not a capture")],
)
def test_a_newer_or_foreign_file_is_refused_whole(path, text, reason):
    path.write_text(text)
    with pytest.raises(InputError, match=reason):
        Replay(path)


def test_a_paced_replay_waits_as_recorded_but_cuts_long_silences(path):
    path.write_text(HEADER + "".join(map(tag_line, (0, 0.001, 1.001, 50))))
    replay, waits, sizes = Replay(path), [], []
    replay._stop.wait = waits.append
    replay.play(lambda batch: sizes.append(len(batch)))
    assert sizes == [2, 1, 1]
    assert 0 < waits[0] <= 1.01
    assert waits[0] < waits[1] <= 1.01 + replaying.LONGEST_PAUSE


def test_a_long_capture_is_streamed(path, monkeypatch):
    monkeypatch.setattr(replaying, "BATCH", 100)
    path.write_text(HEADER + tag_line() * 10_000)
    replay = Replay(path)
    tracemalloc.start()
    replay.play(lambda batch: None, paced=False)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert replay.played == 10_000
    assert peak < path.stat().st_size / 4


def test_a_slow_screen_holds_the_replay_back_until_it_is_stopped(path):
    path.write_text(HEADER + tag_line() * 5 * replaying.BATCH)
    replay = Replay(path)
    mailbox = replay.mailbox()
    thread = threading.Thread(target=replay.play, args=[mailbox], kwargs={"paced": False})
    thread.start()
    wait_for(lambda: replay.played == 2 * replaying.BATCH)
    assert len(mailbox.take()) == replaying.BATCH
    replay.stop()
    thread.join()
    assert replay.played < 5 * replaying.BATCH
