"""Reading again and again, to see how well a head is placed."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from rfidtui.core.errors import NoReply, ReaderError, SettingNeeded
from rfidtui.core.identity import Tag
from rfidtui.jobs.records import Record
from rfidtui.readers.driver import Driver

PACE = 0.04  # seconds from one attempt to the next, at the least
WINDOW = 2.0  # seconds of attempts that make the live figures
FEWEST_IN_WINDOW = 5  # for a slow reader
LIVE_INTERVAL = 0.2  # seconds
MOST_SILENT = 3  # attempts in a row; then the reader has gone
MOST_TAGS = 8  # that a tally names


class Attempt(NamedTuple):
    end: float  # monotonic
    response: float  # seconds
    tags: tuple[Tag, ...]
    problem: str = ""  # why it is a miss, unless the field was just empty

    @property
    def rssi(self) -> int | None:
        """The weakest tag's, as that one fails first."""
        return min((tag.rssi for tag in self.tags if tag.rssi is not None), default=None)


@dataclass(frozen=True, slots=True)
class Tally:
    channel: int
    attempts: int = 0
    reads: int = 0
    seconds: float = 0.0
    response_sum: float = 0.0  # seconds, over the reads
    slowest: float = 0.0
    signal: tuple[int, int] | None = None  # the weakest and the strongest RSSI
    tags: tuple[str, ...] = ()
    problem: str = ""  # the last one

    @property
    def misses(self) -> int:
        return self.attempts - self.reads

    @property
    def percent(self) -> int:
        """Rounded down, so that 100 means no miss."""
        return 100 * self.reads // max(self.attempts, 1)

    @property
    def per_second(self) -> float:
        return self.reads / self.seconds if self.seconds else 0.0

    @property
    def response_ms(self) -> int | None:
        return round(1000 * self.response_sum / self.reads) if self.reads else None

    def plus(self, attempt: Attempt, seconds: float) -> "Tally":
        tally = replace(self, attempts=self.attempts + 1, seconds=seconds)
        if not attempt.tags:
            return replace(tally, problem=attempt.problem or self.problem)
        levels = [level for level in (*(self.signal or ()), attempt.rssi) if level is not None]
        labels = dict.fromkeys((*self.tags, *(tag.label for tag in attempt.tags)))
        return replace(
            tally,
            reads=self.reads + 1,
            response_sum=self.response_sum + attempt.response,
            slowest=max(self.slowest, attempt.response),
            signal=(min(levels), max(levels)) if levels else None,
            tags=tuple(labels)[:MOST_TAGS],
        )

    def facts(self) -> dict[str, str]:
        """The figures for people, by name."""
        response = f"{self.response_ms} ms (max {round(1000 * self.slowest)})"
        signal = " to ".join(map(str, dict.fromkeys(self.signal or ())))
        return {
            "Read rate": f"{self.percent}% of {self.attempts}",
            "Misses": str(self.misses),
            "Reads a second": f"{self.per_second:.1f}",
            "Response time": response if self.reads else "-",
            "Signal (RSSI)": signal or "-",
            "Tags": ", ".join(self.tags) or "none",
        }

    def record(self) -> Record:
        return {
            "channel": self.channel,
            "attempts": self.attempts,
            "reads": self.reads,
            "misses": self.misses,
            "percent": self.percent,
            "per_second": round(self.per_second, 1),
            "response_ms": self.response_ms,
            "slowest_ms": round(1000 * self.slowest) if self.reads else None,
            "rssi_min": self.signal[0] if self.signal else None,
            "rssi_max": self.signal[1] if self.signal else None,
            "tags": list(self.tags),
        }


class Live(NamedTuple):
    total: Tally
    recent: Tally  # the last seconds
    last: Attempt


def attempts(driver: Driver, channel: int) -> Iterator[Attempt]:
    """Endless. Raises NoReply once the reader has gone silent."""
    if channel not in driver.identity.channels:
        driver.require_channel(channel)
        raise driver.cannot("read tags", channel)
    silent, start = 0, 0.0
    while True:
        # The reader's pause is spent here, so that it does not count as response time.
        driver.line.listen(max(driver.protocol.pause, start + PACE - time.monotonic()))
        start, problem = time.monotonic(), ""
        tags: list[Tag] = []
        try:
            tags, silent = driver.look(channel), 0
        except SettingNeeded:
            raise
        except ReaderError as error:
            problem, silent = error.message, 0
        except NoReply as error:
            problem, silent = error.message, silent + 1
            if silent == MOST_SILENT:
                raise
        end = time.monotonic()
        yield Attempt(end, end - start, tuple(tags), problem)


def read_test(
    driver: Driver,
    channel: int,
    seconds: float = math.inf,
    count: float = math.inf,
    on_live: Callable[[Live], None] = lambda live: None,
) -> Tally:
    """Until `seconds` or `count` attempts, or until the job is stopped. It only reads."""
    start = start_of_window = due = time.monotonic()
    total, window = Tally(channel), deque[Attempt]()
    for attempt in attempts(driver, channel):
        total = total.plus(attempt, attempt.end - start)
        window.append(attempt)
        while len(window) > FEWEST_IN_WINDOW and window[0].end < attempt.end - WINDOW:
            start_of_window = window.popleft().end
        share = max(total.seconds / seconds, total.attempts / count)
        if attempt.end >= due or share >= 1:
            due = attempt.end + LIVE_INTERVAL
            on_live(Live(total, _tally(channel, window, start_of_window), attempt))
        if share >= 1:
            break
        driver.line.progress(int(100 * share), 100, f"Read test on channel {channel}")
    return total


def _tally(channel: int, window: deque[Attempt], start: float) -> Tally:
    tally = Tally(channel)
    for attempt in window:
        tally = tally.plus(attempt, attempt.end - start)
    return tally
