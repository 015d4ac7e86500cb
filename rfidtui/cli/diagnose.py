"""`detect`, `doctor` and `readtest`."""

import math
import shutil
import sys
import textwrap
from dataclasses import asdict, replace
from pathlib import Path

import click

from rfidtui.cli.invocation import Invocation, on_progress, result_of, run
from rfidtui.cli.options import Number, Seconds, with_port
from rfidtui.cli.output import ring, say, say_live, show, show_json, show_table
from rfidtui.core.errors import Cancelled, NoTag
from rfidtui.core.risk import Risk
from rfidtui.jobs.detect import detect
from rfidtui.jobs.doctor import examine
from rfidtui.jobs.doctor_findings import Diagnosis
from rfidtui.jobs.doctor_search import reach
from rfidtui.jobs.readtest import Live, Tally, read_test
from rfidtui.jobs.readtest_sweep import ATTEMPTS, plan_sweep, sweep
from rfidtui.jobs.report import Survey, survey, write_report
from rfidtui.jobs.session import Session
from rfidtui.readers.registry import find_device

TEST_TIME = 10.0  # seconds
BAR_WIDTH = 20
TEXT_COLUMN = 19


@click.command("detect")
@with_port
def detect_(call: Invocation) -> None:
    """Find the kind of reader on a port, and its baud rate.

    It listens, then sends requests that only ask for a version. -d and -b narrow the search.

    Example: rfidtui detect /dev/ttyUSB0
    """
    found = detect(call.target, on_progress)
    device, baud, model = find_device(found.target.device or ""), found.target.baud, found.model
    if call.capture or device.probe is None:  # a process image has not been asked yet
        with replace(call, target=found.target).connected(intrudes=False) as session:
            model, baud = session.identity().model, session.engine.status.baud
    if call.as_json:
        show_json({"device": device.name, "baud": baud, "model": model})
        return
    flags = f"-d {device.name}" + (f" -b {baud}" if baud else "")
    rows = ("Reader", device.title), ("Model", model), ("Baud", baud), ("Connect with", flags)
    show_table((name, str(value)) for name, value in rows if value)


@click.command()
@with_port
@click.option(
    "--report",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="Write a commissioning report: HTML, or Markdown for a .md name.",
)
def doctor(call: Invocation, report: Path | None) -> None:
    """Find out why it does not read. Exits with 1 on a fault.

    Checks port, link, reader, heads, settings and tag, on every head unless given -c. It changes
    nothing stored. Put a tag in front of the head first.

    Example: rfidtui doctor /dev/ttyUSB0 --report line3.html
    """
    diagnosis = Diagnosis(call.target)
    found = reach(diagnosis, lambda: _visit(call, diagnosis, bool(report)), on_progress)
    if call.as_json:
        show_json(*map(asdict, diagnosis.findings))
        say(diagnosis.summary)
    else:
        _show_checks(diagnosis)
    if report:
        write_report(report, diagnosis, found)
        say(f"The report is in {report}.")
    if diagnosis.findings:
        raise click.exceptions.Exit(1)


def _visit(call: Invocation, diagnosis: Diagnosis, surveying: bool) -> Survey | None:
    channel = call.chosen_channel
    with replace(call, target=diagnosis.target).connected() as session:
        run(session, lambda driver: examine(driver, session, diagnosis, channel))
        found = run(session, lambda driver: survey(driver, channel)) if surveying else None
    if found and found.loss:
        diagnosis.add_loss(found.loss)
    return found


def _show_checks(diagnosis: Diagnosis) -> None:
    # A line is wrapped only for a terminal, so that grep finds a whole sentence.
    width = max(shutil.get_terminal_size().columns - 1, 40) if sys.stdout.isatty() else sys.maxsize

    def row(lead: str, text: str) -> None:
        for part in textwrap.wrap(text, width - TEXT_COLUMN, break_on_hyphens=False) or [""]:
            show(f"{lead:{TEXT_COLUMN}}{part}".rstrip())
            lead = ""

    for stage, verdict, text, remedy in diagnosis.checks:
        row(f"{stage.capitalize():10}{verdict}", text)
        if remedy:
            row(f"{'':10}remedy", remedy)
    show("", diagnosis.summary)


@click.command()
@with_port
@click.option(
    "--seconds",
    type=Seconds(0.001),
    metavar="S",
    help=f"Stop after S seconds; {TEST_TIME:g} by default.",
)
@click.option(
    "--count",
    type=Number(1),
    metavar="N",
    help=f"Stop after N attempts; in a sweep, N at each level ({ATTEMPTS} by default).",
)
@click.option("--bell", is_flag=True, help="Beep while a tag is being read.")
@click.option("--sweep", "sweeping", is_flag=True, help="Find the lowest reliable transmit power.")
def readtest(
    call: Invocation, seconds: float | None, count: int | None, bell: bool, sweeping: bool
) -> None:
    """Read again and again, to see how well a head is placed.

    It measures read rate, misses, response time and signal. Ctrl-C ends it early. A sweep borrows
    the transmit power and puts the old value back.

    Example: rfidtui readtest /dev/ttyUSB0 -c 2 --seconds 60 --bell
    """
    if sweeping and (seconds or bell):
        raise click.UsageError("--sweep takes --count, and neither --seconds nor --bell.")
    with call.connected() as session:
        if sweeping:
            _sweep(call, session, count or ATTEMPTS)
            return
        limit = seconds or (math.inf if count else TEST_TIME)
        tally = _measure(call, session, limit, count or math.inf, bell)
    if tally.attempts and not tally.reads:
        raise NoTag(
            f"No tag was read on channel {tally.channel}. {tally.problem}".strip(),
            "Hold one in front of the head; `rfidtui doctor PORT` looks for other causes.",
        )
    if tally.problem:
        say(f"Warning: {tally.problem}")


def _measure(call: Invocation, session: Session, seconds: float, count: float, bell: bool) -> Tally:
    total = Tally(call.channel)

    def on_live(live: Live) -> None:
        nonlocal total
        total, recent = live.total, live.recent
        bar = ("#" * (recent.percent * BAR_WIDTH // 100)).ljust(BAR_WIDTH, ".")
        text = f"{recent.percent:3}% [{bar}]  misses {total.misses}"
        text += f"  {recent.response_ms} ms" if recent.reads else ""
        text += "" if live.last.rssi is None else f"  signal {live.last.rssi}"
        say_live(text)
        if bell and live.last.tags:
            ring()

    job = session.engine.submit(lambda d: read_test(d, call.channel, seconds, count, on_live))
    try:
        result_of(job)
    except KeyboardInterrupt:
        if not total.attempts:
            raise
    finally:  # also if the reader has gone, as the figures so far still count
        job.stop()
        say_live("")
        if total.attempts and call.as_json:
            show_json(total.record())
        elif total.attempts:
            show_table(total.facts().items())
    return total


def _sweep(call: Invocation, session: Session, count: int) -> None:
    plan = run(session, lambda driver: plan_sweep(driver, call.channel))
    call.confirm(Risk.STORED, plan.preview(), [plan.warning])
    back = f"The transmit power is back at {plan.present}."
    try:
        result = run(session, lambda driver: sweep(driver, plan, count), Risk.STORED)
    except Cancelled as error:
        raise error.adding(back) from error
    if call.as_json:
        for level, tally in result.tallies.items():
            show_json({"power": level, "recommended": level == result.recommended} | tally.record())
    else:
        show_table(result.table())
    settings = " ".join(f"{name}={value}" for name, value in result.setting.items())
    hint = f" `rfidtui set PORT -c {plan.channel} {settings}` changes it." if settings else ""
    (say if call.as_json else show)(result.advice)
    say(back + hint)
    if result.recommended is None:
        raise click.exceptions.Exit(1 if result.read_any else NoTag.exit_code)
