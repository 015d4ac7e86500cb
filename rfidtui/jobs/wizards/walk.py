"""One run through a wizard's steps, for any front end."""

from collections.abc import Sequence
from textwrap import wrap

from rfidtui.core.errors import SettingNeeded, WrongPassword
from rfidtui.core.frames import Frame
from rfidtui.core.risk import Risk
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.plan import plan_settings
from rfidtui.jobs.records import Record
from rfidtui.jobs.wizards.steps import Ask, Do
from rfidtui.jobs.wizards.wizard import Wizard
from rfidtui.readers.driver import Driver

PASSWORD = "password"  # the name of the question for the tag's current password
HEX_COLUMNS, SUMMARY_COLUMNS = 24, 46


class Walk:
    """Answer an `Ask`, perform a `Do`, until `step` is None. A step that fails stays current."""

    def __init__(self, wizard: Wizard) -> None:
        self.wizard = wizard
        self.steps = tuple(wizard.steps())
        self.index = 0
        self.step: Ask | Do | None = None
        self.found: Sequence[str] = ()  # by the step before this one
        self.answers: dict[str, str] = {}  # to offer again after Back; never a secret
        self.passed: dict[int, Ask | Do] = {}
        self._settings: dict[str, bool] = {}  # that a step needed, and whether surely written
        self._detour = False
        self._resuming = False
        self._enter(0)

    @property
    def title(self) -> str:
        return "Change a setting" if self._detour else self.steps[self.index].title

    @property
    def runs_at_once(self) -> bool:
        """Whether the step needs no go-ahead, or had it before a setting came in between."""
        return isinstance(self.step, Do) and (self.step.follows or self._resuming)

    @property
    def can_go_back(self) -> bool:
        return self.step is not None and self.wizard.can_go_back and bool(self._stops())

    def answer(self, text: str) -> None:
        step = self.step
        assert isinstance(step, Ask)
        text = step.option(text) if step.options else text.strip()
        step.take(text)
        if not step.secret:
            self.answers[step.name] = text
        self._leave(())

    def perform(self, driver: Driver) -> None:
        """Run it as a job, with the consent `step.risk`."""
        step = self.step
        assert isinstance(step, Do)
        self._resuming = False
        try:
            found = step.task(driver)
        except SettingNeeded as need:
            self._offer(driver, need)
        except WrongPassword:
            asked = [i for i, s in self.passed.items() if isinstance(s, Ask) and s.name == PASSWORD]
            if asked and self.can_go_back:
                self._return_to(asked[0])
            raise
        else:
            self._leave(found)

    def frames(self, driver: Driver) -> list[str]:
        """What the step sends, up to its first write, which is held back. Run it as a job."""
        assert isinstance(self.step, Do)
        if not self.step.rehearsal:
            return []
        with driver.line.rehearsing() as requests:
            self.step.rehearsal(driver)
        lines = [line for frame, sent in requests for line in _frame_lines(frame, sent)]
        held = not all(sent for _, sent in requests)
        note = "Tried out up to the first write (>), which was held back."
        return [note, *lines] if held else lines

    def skip(self) -> None:
        self._leave(())

    def back(self) -> None:
        self._return_to(self._stops()[-1])

    def account(self) -> list[str]:
        """The state of tag and head, however far the wizard has got."""
        settings = (
            f"{'Changed' if sure else 'Perhaps changed'} for this job, and left so: {setting}."
            for setting, sure in self._settings.items()
        )
        return [*self.wizard.state(), *settings, *self.wizard.head_state()]

    def facts(self) -> Record:
        wizard = self.wizard
        heading = {"wizard": wizard.name, "done": self.step is None, "channel": wizard.channel}
        return heading | wizard.facts() | {"account": self.account()}

    def _stops(self) -> list[int]:
        """The passed steps at which the user had something to decide."""
        return [i for i, step in self.passed.items() if isinstance(step, Ask) or not step.follows]

    def _return_to(self, index: int) -> None:
        self.passed = {i: step for i, step in self.passed.items() if i < index}
        self.found = ()
        self._enter(index)

    def _leave(self, found: Sequence[str]) -> None:
        assert self.step
        self.found = found
        if self._detour:
            self._enter(self.index)
            self._resuming = True
        else:
            self.passed[self.index] = self.step
            self._enter(self.index + 1)

    def _enter(self, start: int) -> None:
        self._detour = self._resuming = False
        for index in range(start, len(self.steps)):
            if step := self.steps[index].make():
                self.index, self.step = index, step
                return
        self.step = None

    def _offer(self, driver: Driver, need: SettingNeeded) -> None:
        """Put the stored change that a step needs before it, for the user to decide on."""
        plan = plan_settings(driver, {self.wizard.channel: need.offer})
        setting = "; ".join(plan.preview())
        if not plan.changes or self._settings.get(setting):  # it has not helped
            raise need

        def change(driver: Driver) -> Sequence[str]:
            self._settings[setting] = False
            apply_plan(driver, plan, self.wizard.journal)
            self._settings[setting] = True
            return ()

        self.found, self._detour = (), True
        self.step = Do(
            "Write",
            change,
            text=(need.message, "The wizard can go on with this setting, which stays afterwards."),
            risk=max(plan.risk, Risk.VOLATILE),
            preview=plan.preview(),
            warnings=plan.warnings,
        )


def _frame_lines(frame: Frame, sent: bool) -> list[str]:
    start = f"{' ' if sent else '>'} {frame.hex}"
    lines = [" " * HEX_COLUMNS + row for row in wrap(frame.summary, SUMMARY_COLUMNS) or [""]]
    if len(start) < HEX_COLUMNS:
        return [start + lines[0][len(start) :], *lines[1:]]
    return [start, *lines]
