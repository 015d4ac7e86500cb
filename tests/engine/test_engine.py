"""The engine on a real driver: order, consent, pacing, cancelling and shutting down."""

import threading
import time

import pytest

from rfidtui.core.errors import Cancelled, LinkError, NoReply, NotAllowed
from rfidtui.core.events import State
from rfidtui.core.frames import Role
from rfidtui.core.risk import Risk
from rfidtui.jobs.session import Session, Target
from rfidtui.readers.console import parse_line
from tests.support import spoil_reply, wait_for


def test_jobs_run_in_order_on_the_engines_thread(connect):
    bench = connect("identcontrol")
    ran = []
    jobs = [
        bench.engine.submit(lambda _, n=n: ran.append((n, threading.current_thread().name)))
        for n in range(20)
    ]
    jobs[-1].result()
    assert ran == [(n, "rfidtui-engine") for n in range(20)]


def test_a_failing_job_leaves_the_engine_running(connect):
    bench = connect("identcontrol")
    with pytest.raises(ZeroDivisionError):
        bench.call(lambda driver: 1 / 0)
    assert bench.send("SF1")[0].status == "5"


@pytest.mark.parametrize(
    ("line", "risk"),
    [
        ("PM21", Risk.VOLATILE),
        ("WP1QTA.00.01.03", Risk.STORED),
        ("SL1000001ABCD", Risk.IRREVERSIBLE),
    ],
)
def test_nothing_is_sent_above_the_consent(connect, line, risk):
    bench = connect("identcontrol")
    with pytest.raises(NotAllowed):
        bench.send(line, Risk(risk - 1))
    assert line[:2] not in bench.sent()
    bench.send(line, risk)
    assert line[:2] in bench.sent()


def test_a_rehearsal_shows_a_stored_request_and_does_not_send_it(connect):
    bench = connect("identcontrol")

    def rehearse(driver):
        with driver.line.rehearsing() as requests:
            driver.line.require(Risk.STORED)
            for line in ("SF1", "WP1QTA.00.01.03", "SF2"):
                driver.perform(parse_line(driver.protocol, line))
        return [(frame.operation, sent) for frame, sent in requests]

    assert bench.call(rehearse, Risk.IRREVERSIBLE)[-2:] == [("SF", True), ("WP", False)]
    assert bench.sent()[-1] == "SF"


def test_the_pause_lies_between_a_reply_and_the_next_request(connect):
    bench = connect("identcontrol", pause=0.05)
    moments = []
    bench.wire.on_request = lambda data: moments.append(time.monotonic()) or [data]
    bench.send("SF1")
    bench.send("SF1")
    assert moments[-1] - moments[-2] >= 0.05


def test_a_write_is_not_repeated_after_a_time_out_or_noise(connect):
    bench = connect("identcontrol", timeout=0.02)
    for answer in ([], [b"\xfe\xfe"]):
        spoil_reply(bench.wire, b"WP", answer)
        with pytest.raises(NoReply):
            bench.send("WP1QTA.00.01.03")
    assert bench.sent().count("WP") == 2


def test_a_damaged_reply_does_not_cost_the_whole_time_out(connect):
    bench = connect("iph350", timeout=600)
    bench.wire.on_frame = lambda frame: [frame[:-1] + bytes([frame[-1] ^ 1])]
    with pytest.raises(NoReply):
        bench.send("6001")


def test_the_stream_is_armed_again_but_yields_to_a_standing_command(connect):
    bench = connect("identcontrol")
    bench.engine.watch([1])
    wait_for(lambda: "EF" in bench.sent())
    bench.send("SF1")
    wait_for(lambda: bench.sent().count("EF") == 2)
    bench.send("ER1000001")
    wait_for(lambda: bench.engine.status.standing)
    bench.sim.fields[1].place()
    wait_for(lambda: any(frame.data == b"PALL" for frame in bench.frames(Role.UNASKED)))
    assert bench.sent()[-1] == "ER"
    bench.session.close()
    assert bench.sent()[-1] == "QU"


def test_a_stopped_job_is_cancelled_once_and_can_tidy_up(connect):
    bench = connect("identcontrol")
    running = threading.Event()

    def task(driver):
        try:
            while True:
                running.set()
                driver.line.progress(0, 1)
        finally:
            driver.line.progress(1, 1)
            driver.look(1)

    job = bench.engine.submit(task)
    running.wait()
    job.stop()
    with pytest.raises(Cancelled):
        job.result()
    assert "SF" in bench.sent()


def test_closing_ends_a_wait_for_a_reply_and_the_jobs_behind_it(connect):
    bench = connect("identcontrol", timeout=600)
    spoil_reply(bench.wire, b"SF")
    waiting = bench.engine.submit(lambda d: d.perform(parse_line(d.protocol, "SF1")))
    queued = bench.engine.submit(lambda driver: None)
    wait_for(lambda: "SF" in bench.sent())
    bench.session.close()
    for job in (waiting, queued, bench.engine.submit(lambda driver: None)):
        with pytest.raises(Cancelled):
            job.result(20)
    wait_for(lambda: bench.engine.status.state is State.CLOSED)


def test_a_port_that_never_opened_is_not_retried():
    with Session(Target("/nowhere/tty", "identcontrol")) as session:
        with pytest.raises(LinkError):
            session.identity()
        assert session.engine.status.state is State.CLOSED
