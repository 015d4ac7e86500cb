"""`wizard`: the guided jobs, by flags or prompts."""

import os
from collections.abc import Callable, Mapping

import click

from rfidtui.cli.invocation import Invocation, given_password, interactive, run
from rfidtui.cli.options import Number, Seconds, with_port
from rfidtui.cli.plain_flags import Callback
from rfidtui.cli.wizard_prompts import Prompter
from rfidtui.core.errors import InputError, NotAllowed
from rfidtui.jobs.journal import Journal
from rfidtui.jobs.wizards.batch import BatchWizard
from rfidtui.jobs.wizards.default_read import DefaultReadWizard
from rfidtui.jobs.wizards.fixcode import FixcodeWizard
from rfidtui.jobs.wizards.password import NEW_PASSWORD, REPEATED, PasswordWizard
from rfidtui.jobs.wizards.protection import ProtectionWizard
from rfidtui.jobs.wizards.setup import SetupWizard
from rfidtui.jobs.wizards.unlocking import UnlockingWizard
from rfidtui.jobs.wizards.walk import PASSWORD, Walk
from rfidtui.jobs.wizards.wizard import Wizard
from rfidtui.jobs.wizards.word_map import parse_words
from rfidtui.readers.driver import Driver

_VARIABLES = {
    PASSWORD: "RFIDTUI_PASSWORD",
    NEW_PASSWORD: "RFIDTUI_NEW_PASSWORD",
    REPEATED: "RFIDTUI_NEW_PASSWORD",
}
_SOURCES = _VARIABLES | {
    "default-read": "--first and --last",
    "source": "--pattern or --csv",
    "no check": "Put a new password in RFIDTUI_NEW_PASSWORD, or give --check on or off.",
}

_frames = click.option("--frames", is_flag=True, help="Show each step's frames before it runs.")


def _flag(name: str, metavar: str, help: str) -> Callable[[Callback], Callback]:
    return click.option(f"--{name}", metavar=metavar, help=help)


@click.group()
def wizard() -> None:
    """Guided jobs, in which a slip would cost a tag.

    A wizard asks for whatever its flags leave open; with --yes, only for what has no default.
    Passwords come from a hidden prompt, or from RFIDTUI_PASSWORD and RFIDTUI_NEW_PASSWORD as hex.

    Example: rfidtui wizard default-read /dev/ttyUSB0 --first 3 --last 4 --yes
    """


@wizard.command()
@with_port
@_flag("check", "on|off|keep", "The tag's password check; by default it is kept.")
@_frames
def password(call: Invocation, frames: bool, **answers: str | None) -> None:
    """Change a tag's password, and switch its password check.

    A lost password is final: it cannot be read or reset.

    Example: RFIDTUI_NEW_PASSWORD=1A2B3C4D rfidtui wizard password /dev/ttyUSB0 --yes
    """
    _walk(call, PasswordWizard, answers, frames)


@wizard.command("default-read")
@with_port
@click.option("--first", type=Number(), metavar="WORD", help="Absolute: data begins at word 3.")
@click.option("--last", type=Number(), metavar="WORD", help="0 for both switches it off.")
@_frames
def default_read(call: Invocation, frames: bool, first: int | None, last: int | None) -> None:
    """Choose the words that an IPC03 sends by itself.

    Example: rfidtui wizard default-read /dev/ttyUSB0 --first 3 --last 4 --yes
    """
    if words := "-".join(str(word) for word in (first, last) if word is not None):
        parse_words(words)
    _walk(call, DefaultReadWizard, {"default-read": words or None}, frames)


@wizard.command()
@with_port
@_flag("read-protect", "WORDS", "Readable only with the password: 10-20, 5 or none.")
@_flag("write-protect", "WORDS", "Not writable. Covering word 0, 1 or 2 is irreversible.")
@_frames
def protection(call: Invocation, frames: bool, **answers: str | None) -> None:
    """Protect words of an IPC03 against reading and writing.

    Words are absolute: data begins at word 3. A range that is not given is kept.

    Example: rfidtui wizard protection /dev/ttyUSB0 --write-protect 3-6 --yes
    """
    for words in filter(None, answers.values()):
        parse_words(words)
    _walk(call, ProtectionWizard, answers, frames)


@wizard.command()
@with_port
@_flag("kind", "KIND", "Such as ipc11-rewritable or ipc11-permanent; left out, they are listed.")
@_flag("code", "CODE", "The code that the tag is to send.")
@_frames
def fixcode(call: Invocation, frames: bool, **answers: str | None) -> None:
    """Program a tag to send a code, rewritable or for good.

    Example: rfidtui wizard fixcode /dev/ttyUSB0 --kind ipc11-rewritable --code 0102030405 --yes
    """
    _walk(call, FixcodeWizard, answers, frames)


@wizard.command()
@with_port
@_flag("chip", "CHIP", "The tags' chip, or any; by default that of the tag on the head.")
@_flag("tags", "one|several", "How many tags are in the field at a time; by default one.")
@_flag("reading", "continuous|triggered", "When the head reads; by default continuous.")
@_flag("content", "uid|data", "What the PLC needs; by default the UID.")
@_flag("save", "FILE", "Save the result as a profile, under a name or as a file.")
@_frames
def setup(call: Invocation, frames: bool, **answers: str | None) -> None:
    """Commission a reader for an application, with a test read.

    Example: rfidtui wizard setup /dev/ttyUSB0 --reading triggered --save line3 --yes
    """
    _walk(call, SetupWizard, answers, frames)


@wizard.command()
@with_port
@_flag("pattern", "TEXT", "The record, with a # for each digit of the counter.")
@_flag("start", "N", "The counter's first number; by default 1.")
@_flag("count", "N", "How many tags the pattern is for.")
@_flag("csv", "FILE", "Take the records from this file instead.")
@_flag("column", "NAME", "By default the one called text, hex or data. A number: no header.")
@_flag("form", "text|hex", "How a record becomes bytes.")
@_flag("address", "A", "Bytes from the start of user memory; by default 0.")
@_flag("log", "FILE", "The run's log; by default one for each pattern or file.")
@_flag("unfinished", "keep|scrap", "Whether a record waits for a tag whose write was cut short.")
@click.option("--wait", type=Seconds(), metavar="SECONDS", help="Stop when no new tag comes.")
@_frames
def batch(call: Invocation, frames: bool, wait: float | None, **answers: str | None) -> None:
    """Program a run of tags from a counter or a CSV file.

    Run the same command again to go on where it stopped.

    Example: rfidtui wizard batch /dev/ttyUSB0 --pattern "PAL-####" --count 50 --yes
    """
    sources = [name for name in ("pattern", "csv") if answers[name] is not None]
    others = ("pattern", "start", "count") if "csv" in sources else ("column",)
    if sources and (stray := [name for name in others if answers[name] is not None]):
        raise InputError(f"--{stray[0]} does not go with --{sources[-1]}.", "Leave one out.")

    def make(driver: Driver, channel: int, journal: Journal) -> Wizard:
        made = BatchWizard(driver, channel, journal)
        made.patience = wait
        return made

    _walk(call, make, answers | {"source": next(iter(sources), None)}, frames)


def _walk(
    call: Invocation,
    make: Callable[[Driver, int, Journal], Wizard],
    flags: Mapping[str, str | None],
    frames: bool,
) -> None:
    given = {name.replace("_", "-"): text for name, text in flags.items() if text is not None}
    given |= {name: os.environ[key] for name, key in _VARIABLES.items() if given_password(key)}
    with call.connected() as session:
        walk = run(session, lambda driver: Walk(make(driver, call.channel, session.journal)))
        if isinstance(walk.wizard, UnlockingWizard) and not (call.yes or interactive()):
            # Even the preview needs the password, which would replace the PLC's in the head.
            raise NotAllowed(
                "This wizard changes the tag, and was not confirmed. Nothing was changed.",
                "Add --yes to run it.",
            )
        Prompter(call, session, walk, given, _SOURCES, frames).run()
