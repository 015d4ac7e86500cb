"""One run of a command: connecting, confirming, and asking for a password."""

import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import click

from rfidtui.cli.interrupts import LONGEST_WAIT, shielded, stop_if_interrupted
from rfidtui.cli.output import say, say_live, say_progress, stop_if_unread
from rfidtui.core.errors import CheckFailed, InputError, NotAllowed, PasswordNeeded
from rfidtui.core.events import Event, Notice, Progress
from rfidtui.core.risk import FINAL_WORD, Risk
from rfidtui.core.text import parse_password
from rfidtui.engine.feed import Listener, Mailbox
from rfidtui.jobs.journal import Outcome
from rfidtui.jobs.session import SHARED_WARNING, Session, Target
from rfidtui.readers.driver import Driver

T = TypeVar("T")


@dataclass(frozen=True)
class Invocation:
    target: Target
    chosen_channel: int | None
    capture: Path | None
    as_json: bool
    yes: bool
    irreversible: bool

    @property
    def channel(self) -> int:
        return self.chosen_channel or 1

    @property
    def consent(self) -> Risk:
        """The risk that the flags confirm."""
        if not self.yes:
            return Risk.VOLATILE
        return Risk.IRREVERSIBLE if self.irreversible else Risk.STORED

    @contextmanager
    def connected(
        self, *, intrudes: bool = True, listener: Listener | None = None
    ) -> Iterator[Session]:
        """A session whose reader has answered. `intrudes`: the command sends tag commands."""
        target = self.target
        if target.device_name is None:
            from rfidtui.jobs.detect import detect

            target = detect(target, on_progress=on_progress).target
        session = Session(target)
        if target.caution:
            say(target.caution)
        session.engine.feed.subscribe(_say_notices)
        if listener:
            session.engine.feed.subscribe(listener)
        with ExitStack() as stack:
            if self.capture:
                from rfidtui.jobs.capture import Capture

                stack.callback(Capture(self.capture, session).close)
            stack.callback(close, session)
            session.start()
            result_of(session.engine.ready)
            if intrudes and session.engine.status.shared and not target.only_listens:
                say(SHARED_WARNING)
            try:
                yield session
            except InputError as error:
                last = session.journal.last
                if last is None or last.outcome in (Outcome.REFUSED, Outcome.RETURNED):
                    raise
                raise after_a_change(error, "`rfidtui journal` shows what came before.") from error

    def confirm(self, risk: Risk, preview: Iterable[str], warnings: Iterable[str] = ()) -> None:
        """Show the change, and return only if the user has consented to its risk."""
        stop_if_interrupted()
        for line in (*preview, *(f"Warning: {warning}" for warning in warnings if warning)):
            say(line)
        if self.target.read_only and risk > Risk.READ:
            raise NotAllowed("Nothing was changed, because of --read-only.", "Leave it out.")
        if risk <= self.consent:
            return
        final = risk is Risk.IRREVERSIBLE
        if self.yes or not interactive():
            why = "cannot be undone" if final else "is stored"
            flags = "--yes --irreversible" if final else "--yes"
            raise NotAllowed(
                f"This change {why}, and was not confirmed. Nothing was changed.",
                f"Add {flags} to make it.",
            )
        if final:
            question = f"This cannot be undone. Type '{FINAL_WORD}' to go on"
            agreed = click.prompt(question, default="", show_default=False, err=True) == FINAL_WORD
        else:
            agreed = click.confirm("Write it?", err=True)
        if not agreed:
            raise NotAllowed("Not confirmed. Nothing was changed.")


def interactive() -> bool:
    return sys.stdin.isatty()


def on_progress(progress: Progress) -> None:
    say_progress(progress.done, progress.total, progress.text)


def run(session: Session, task: Callable[[Driver], T], allow: Risk = Risk.VOLATILE) -> T:
    """Run a job. After Ctrl-C, one that may have changed something still tidies up and reports."""
    stop_if_interrupted()
    job = session.engine.submit(task, max(allow, Risk.VOLATILE), on_progress)
    try:
        return result_of(job)
    except KeyboardInterrupt:
        with shielded():
            job.stop()
            if allow < Risk.STORED and not job.changed_something:
                raise
            return job.result()
    finally:
        say_live("")


def result_of(future: Future[T]) -> T:
    while not future.done():
        wait([future], LONGEST_WAIT)
    return future.result()


def batches(mailbox: Mailbox, seconds: float) -> Iterator[list[Event]]:
    """The events of so many seconds, for as long as somebody reads the output."""
    end = time.monotonic() + seconds
    while (left := end - time.monotonic()) > 0:
        stop_if_interrupted()
        stop_if_unread()
        yield mailbox.take(min(left, LONGEST_WAIT))


def close(session: Session) -> None:
    with shielded():
        session.close()


def after_a_change(error: InputError, account: str) -> CheckFailed:
    """Exit 2 would promise that nothing was changed."""
    return CheckFailed(f"{error.message} {account}", error.remedy)


def given_password(variable: str = "RFIDTUI_PASSWORD") -> bytes | None:
    text = os.environ.get(variable, "")
    return parse_password(text, variable) if text.strip() else None


def unlocked(session: Session, task: Callable[[Driver, bytes | None], T]) -> tuple[T, bytes | None]:
    """Run a reading job with the tag's password, asking for it only if the job needs it."""
    password = given_password()
    try:
        return run(session, lambda driver: task(driver, password)), password
    except PasswordNeeded as error:
        if not interactive():
            remedy = "Put it in RFIDTUI_PASSWORD, as hex; a new IPC03 has 00000000."
            raise type(error)(error.message, remedy) from None
    password = parse_password(click.prompt("Tag password (hex)", hide_input=True, err=True))
    return run(session, lambda driver: task(driver, password)), password


def _say_notices(events: Sequence[Event]) -> None:
    for event in events:
        if isinstance(event, Notice):
            say(f"{'Warning: ' if event.warning else ''}{event.message} {event.remedy}".strip())
