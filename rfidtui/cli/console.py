"""`send`."""

from collections.abc import Sequence

import click

from rfidtui.cli.invocation import Invocation, after_a_change, batches, run
from rfidtui.cli.options import Seconds, with_port
from rfidtui.cli.output import show, show_json
from rfidtui.core.errors import InputError, NotAllowed, ReaderError
from rfidtui.core.events import Status, Traffic
from rfidtui.core.frames import Frame, Role
from rfidtui.core.operations import Request
from rfidtui.core.risk import Assessment, Risk
from rfidtui.engine.feed import Mailbox
from rfidtui.jobs.console import Judged, judge, run_request
from rfidtui.jobs.records import frame_record
from rfidtui.jobs.session import Session
from rfidtui.readers.console import parse_line
from rfidtui.readers.driver import Driver, checked
from rfidtui.readers.registry import find_device


@click.command()
@with_port
@click.argument("lines", metavar="TEXT...", nargs=-1, required=True)
@click.option(
    "--seconds",
    type=Seconds(),
    default=0,
    metavar="S",
    help="Then keep printing for so long what the reader sends.",
)
def send(call: Invocation, lines: tuple[str, ...], seconds: float) -> None:
    """Send console lines, and decode the replies. It stops at the first refusal.

    Each TEXT is one line: the manual's spelling, with .xx for a raw byte, or "hex" and the
    exact bytes. A command that keeps running in the reader is ended on leaving.

    Example: rfidtui send /dev/ttyUSB0 RP1QPT.00.00 "hex 56 45 9B 03"
    """
    if lines[0].lower() == "hex":  # typed without its quotes
        lines = (" ".join(lines),)
    if name := call.target.device_name:  # a typing error needs no reader
        for line in lines:
            parse_line(find_device(name).protocol(None), line)
    with call.connected() as session:
        judged = run(session, lambda driver: _judge_all(driver, lines))
        risky = [one for one in judged if one.assessment.risk >= Risk.STORED]
        risk = max(one.assessment.risk for one in judged)
        preview = [line for one in risky for line in one.preview()]
        call.confirm(risk, preview, [one.assessment.warning for one in risky])
        mailbox = Mailbox()
        session.engine.feed.subscribe(mailbox)
        for count, one in enumerate(judged):
            # An earlier line can raise this one's risk above what was shown for it.
            consent = max(one.assessment.risk, call.consent)
            try:
                _send(call, session, one.request, consent, keep_going=seconds > 0)
            except InputError as error:
                if not any(earlier.assessment.risk for earlier in judged[:count]):
                    raise
                raise after_a_change(error, "The lines before it were sent.") from error
        _follow(call, mailbox, seconds)


def _judge_all(driver: Driver, lines: Sequence[str]) -> list[Judged]:
    first, *later = [parse_line(driver.protocol, line) for line in lines]
    judged = [judge(driver, first)]
    for request in later:
        try:
            judged.append(judge(driver, request))
        except (InputError, ReaderError) as error:
            if isinstance(error, NotAllowed) or request.operation.unavailable:
                raise
            # The lines before it may lift the refusal; it is judged again in its turn.
            operation = request.operation
            judged.append(Judged(request, Assessment(operation.risk, operation.note)))
    return judged


def _send(
    call: Invocation, session: Session, request: Request, consent: Risk, *, keep_going: bool
) -> None:
    frames = run(session, lambda driver: run_request(driver, request, session.journal), consent)
    if not call.as_json:
        show(f"> {request.text}  {request.summary}")
    for frame in frames:
        _print(call, frame._replace(operation=frame.operation or request.code))
    if not (keep_going and request.operation.standing):  # "no tag yet" does not end such a one
        checked(frames)


def _follow(call: Invocation, mailbox: Mailbox, seconds: float) -> None:
    for events in batches(mailbox, seconds):
        for event in events:
            if isinstance(event, Status) and event.error:  # and no line is sent a second time
                raise event.error
            if isinstance(event, Traffic) and event.frame.role is Role.UNASKED:
                _print(call, event.frame)


def _print(call: Invocation, frame: Frame) -> None:
    if call.as_json:
        show_json(frame_record(frame))
    else:
        show(f"< {frame.hex}  {frame.summary}")
