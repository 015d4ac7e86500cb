"""A read test at each transmit power, to find the lowest that is reliable."""

import time
from dataclasses import dataclass
from itertools import islice

from rfidtui.core.registers import Register
from rfidtui.jobs.readtest import Tally, attempts
from rfidtui.readers.driver import Driver

ATTEMPTS = 30  # at each level


@dataclass(frozen=True, slots=True)
class SweepPlan:
    channel: int
    register: Register
    old: bytes

    @property
    def levels(self) -> dict[str, bytes]:
        """Each level's label and value, the lowest first."""
        field = self.register.whole
        return {label: field.put(self.old, value) for value, label in sorted(field.choices.items())}

    @property
    def present(self) -> str:
        field = self.register.whole
        return field.show(field.get(self.old))

    @property
    def warning(self) -> str:
        lowest, *_, highest = self.levels.values()
        return self.register.assess(lowest, highest).warning

    def preview(self) -> list[str]:
        return [
            f"The sweep reads at each transmit power of channel {self.channel} "
            f"({', '.join(self.levels)}), and then puts {self.present} back.",
            "Hold a tag still, at the greatest distance at which it will pass.",
        ]


@dataclass(frozen=True, slots=True)
class Sweep:
    plan: SweepPlan
    tallies: dict[str, Tally]  # by level, the lowest first

    @property
    def recommended(self) -> str | None:
        return next((level for level, tally in self.tallies.items() if not tally.misses), None)

    @property
    def read_any(self) -> bool:
        return any(tally.reads for tally in self.tallies.values())

    @property
    def setting(self) -> dict[str, str]:
        """What would follow the recommendation; empty if there is nothing to change."""
        name, level = self.plan.register.whole.name, self.recommended
        return {name: level} if level and level != self.plan.present else {}

    @property
    def advice(self) -> str:
        if not self.read_any:
            return "No tag was read at any level. Hold one in front of the head, and sweep again."
        if self.recommended is None:
            return "No level read every time. Bring head and tag closer, or away from metal."
        return f"Recommended: {self.recommended}, the lowest level with no miss."

    def table(self) -> list[tuple[str, ...]]:
        """With its headings."""
        names = "Read rate", "Response time", "Signal (RSSI)"
        rows = [(level, *map(t.facts().__getitem__, names)) for level, t in self.tallies.items()]
        return [("Power", *names), *rows]


def plan_sweep(driver: Driver, channel: int) -> SweepPlan:
    driver.require_channel(channel)
    register = driver.power_register(channel)
    if register is None:
        raise driver.cannot("change its transmit power", channel)
    return SweepPlan(channel, register, driver.read_registers([register], channel)[register])


def sweep(driver: Driver, plan: SweepPlan, count: int = ATTEMPTS) -> Sweep:
    """Show the plan's warning first. The old power is put back, also if the job is stopped."""
    tallies: dict[str, Tally] = {}
    total = len(plan.levels) * count
    for level, value in plan.levels.items():
        tally, done, text = Tally(plan.channel), len(tallies) * count, f"Reading at {level}"
        driver.line.progress(done, total, text)
        with driver.borrowed(plan.register, plan.channel, value):
            start = time.monotonic()
            for attempt in islice(attempts(driver, plan.channel), count):
                tally = tally.plus(attempt, attempt.end - start)
                driver.line.progress(done + tally.attempts, total, text)
        tallies[level] = tally
    return Sweep(plan, tallies)
