"""Walking a wizard on the command line: by flags, and by prompts for what they leave open."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass

import click

from rfidtui.cli.invocation import Invocation, close, interactive, run
from rfidtui.cli.output import ring, say, show, show_json, stop_if_unread
from rfidtui.core.errors import Cancelled, InputError, NotAllowed, RfidError, WrongPassword
from rfidtui.core.risk import Risk
from rfidtui.core.text import printable
from rfidtui.jobs.session import Session
from rfidtui.jobs.wizards.steps import Ask, Do, either
from rfidtui.jobs.wizards.walk import Walk
from rfidtui.jobs.wizards.wizard import News

BACK, FRAMES = "back", "frames"


@dataclass
class Prompter:
    call: Invocation
    session: Session
    walk: Walk
    given: dict[str, str]  # answers by name, from flags and the environment
    sources: Mapping[str, str]  # where an answer comes from, if not from the flag of its name
    show_frames: bool

    @property
    def _guided(self) -> bool:
        return interactive() and not self.call.yes

    def run(self) -> None:
        """To the end. However it ends, the account is given."""
        self.walk.wizard.on_news = self._signal
        if self._guided:
            say(f"Type '{BACK}' for the step before. Ctrl-C cancels.")
        try:
            while step := self.walk.step:
                if isinstance(step, Ask):
                    self._ask(step)
                else:
                    self._do(step)
        except BaseException:
            close(self.session)  # a job that Ctrl-C has left behind must end before the account
            raise
        finally:
            if self.call.as_json:
                show_json(self.walk.facts())
            else:
                show(*self.walk.account())

    def _ask(self, step: Ask) -> None:
        source = self.sources.get(step.name, f"--{step.name}")
        if step.name in self.given:
            try:
                self.walk.answer(self.given[step.name])
            except InputError as error:
                raise InputError(f"{source}: {error.message}", error.remedy) from None
        elif interactive() and (self._guided or step.secret or step.default is None):
            self._prompt(step)
        elif step.default is None:
            names = [option.name for option in step.options]
            remedy = f"It takes {either(names)}." if names else " ".join(step.text)
            raise InputError(f"With no terminal to ask on, {source} must be given.", remedy)
        else:
            self._take_default(step, step.default)

    def _take_default(self, step: Ask, default: str) -> None:
        try:
            self.walk.answer(default)
        except InputError as error:
            hint = self.sources.get(f"no {step.name}")
            raise InputError(error.message, hint or error.remedy) from None

    def _prompt(self, step: Ask) -> None:
        self._introduce(step)
        width = max((len(option.name) for option in step.options), default=0)
        for option in step.options:
            say(f"  {option.name:{width}}  {option.help}".rstrip())
        for line in step.word_map.lines() if step.word_map else ():
            say(line)
        default = self.walk.answers.get(step.name) or step.default or step.suggested
        while self.walk.step is step:
            text = _input(step.prompt, default, hidden=step.secret)
            if text.strip().lower() == BACK:
                self._back()
                continue
            try:
                self.walk.answer(text)
            except InputError as error:
                say(str(error))

    def _do(self, step: Do) -> None:
        if self._guided and not self.walk.runs_at_once:
            self._introduce(step)
        if self.show_frames:
            self._say_frames()
        if not self._agreed(step):
            return
        try:
            run(self.session, self.walk.perform, step.risk)
        except RfidError as error:
            self._recover(step, error)
        else:
            for line in self.walk.found:
                say(line)

    def _agreed(self, step: Do) -> bool:
        """False if the user went back."""
        asks = self._guided and not self.walk.runs_at_once
        if asks and step.risk is Risk.STORED:
            self.call.confirm(Risk.READ, step.preview, step.warnings)
            return self._offer(step, "Write it? Type", "y")
        if asks and not self._offer(step, "Press Enter to go on, or type", ""):
            return False
        if step.risk >= Risk.STORED:
            told = () if self._guided else step.text
            self.call.confirm(step.risk, (*told, *step.preview), step.warnings)
        return True

    def _offer(self, step: Do, question: str, agreement: str) -> bool:
        words = [agreement, "n"] * bool(agreement)
        words += [FRAMES] * bool(step.rehearsal) + [BACK] * self.walk.can_go_back
        while self.walk.step is step:
            text = _input(f"{question} {either(words or [BACK])}", "").strip().lower()
            if text == agreement or (agreement and text == "yes"):
                return True
            if text in ("n", "no"):
                raise NotAllowed("Not confirmed, so this step was not taken.")
            if text == FRAMES:
                self._say_frames()
            elif text == BACK:
                self._back()
        return False

    def _recover(self, step: Do, error: RfidError) -> None:
        """Return only to try again, or to go on without the step."""
        asked = self.walk.step
        if isinstance(error, WrongPassword) and isinstance(asked, Ask):
            if asked.name in self.given or not interactive():
                remedy = f"Put the right one in {self.sources[asked.name]}, as hex."
                raise WrongPassword(error.message, remedy)
            say(str(error))
            return
        if isinstance(error, Cancelled) or not self._guided:
            raise error
        say(str(error))
        if click.confirm("Try again?", default=True, err=True):
            return
        if not step.optional:
            raise error
        self.walk.skip()

    def _back(self) -> None:
        """A flag's answer is asked for when the user comes back to it."""
        if not self.walk.can_go_back:
            say("There is no way back from here.")
            return
        self.walk.back()
        if isinstance(self.walk.step, Ask):
            self.given.pop(self.walk.step.name, None)

    def _introduce(self, step: Ask | Do) -> None:
        heading = f"Step {self.walk.index + 1} of {len(self.walk.steps)}: {self.walk.title}"
        for line in ("", heading, *step.text):
            say(line)

    def _say_frames(self) -> None:
        try:
            lines = run(self.session, self.walk.frames)
        except RfidError as error:
            lines = [f"The frames cannot be shown. {error.message}"]
        for line in lines:
            say(line)

    def _signal(self, news: News) -> None:
        if self.call.as_json:
            show_json(news.facts | {"summary": news.text})
        elif news.good:
            show(news.text)
        else:
            say(news.text)
        if sys.stderr.isatty():
            ring(1 if news.good else 2)
        stop_if_unread()


def _input(prompt: str, default: str, *, hidden: bool = False) -> str:
    shown = f"{prompt} [{printable(default)}]" if default else prompt
    text: str = click.prompt(shown, default, hidden, show_default=False, err=True)
    return text
