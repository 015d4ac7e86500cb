"""The latest frames and notices, and the count of all frames."""

from collections import deque

from rfidtui.core.events import Notice, Traffic
from rfidtui.core.frames import Role

MOST_ENTRIES = 10_000
AFTERMATH = 1.0  # seconds after a job in which each different poll is listed once

Logged = Traffic | Notice


class TrafficLog:
    def __init__(self) -> None:
        self.sent = self.received = self.bad = 0
        self.shown: deque[Logged] = deque(maxlen=MOST_ENTRIES)  # those that pass the filter
        self.revision = 0  # moves with everything but a hidden poll
        self.with_polls = False
        self.folded = False  # whether any poll was left out
        self._query = ""
        self._folding = False
        self._job_time = 0.0
        self._listed: set[bytes] = set()
        self._all: deque[Logged] = deque(maxlen=MOST_ENTRIES)
        # Kept apart, so that an hour of polling does not push out what the user did.
        self._notable: deque[Logged] = deque(maxlen=MOST_ENTRIES)
        self._poll: deque[Traffic] = deque(maxlen=16)  # the last routine request and its answer

    def add(self, traffic: Traffic) -> None:
        role = traffic.frame.role
        if role is Role.REQUEST:
            self.sent += 1
            self._poll.clear()
            self._judge(traffic)
        elif role is Role.BAD:
            self.bad += 1
        elif role is not Role.ECHO:
            self.received += 1
        self._all.append(traffic)
        # On a line that echoes, each poll's echo is as routine as the poll.
        routine = self._folding and (traffic.routine or role is Role.ECHO)
        if routine:
            self.folded = True
            self._poll.append(traffic)
        else:
            self._poll.clear()
            self._notable.append(traffic)
        if self.with_polls or not routine:
            self._show(traffic)

    def note(self, notice: Notice) -> None:
        self._all.append(notice)
        self._notable.append(notice)
        self._show(notice)

    def unfold_poll(self) -> None:
        """The last poll brought news, so it is worth seeing after all."""
        self._notable.extend(self._poll)
        if not self.with_polls:
            for traffic in self._poll:
                self._show(traffic)
        self._poll.clear()

    def select(self, query: str, with_polls: bool) -> None:
        self._query, self.with_polls = query.strip().lower(), with_polls
        self.shown.clear()
        self.shown.extend(filter(self._wanted, self._all if with_polls else self._notable))

    def clear(self) -> None:
        self.sent = self.received = self.bad = 0
        self.folded = False
        for entries in (self._all, self._notable, self._poll, self.shown):
            entries.clear()

    def _judge(self, request: Traffic) -> None:
        """What starts or resumes the stream is listed; its repetitions are not."""
        if not request.routine:
            self._job_time, self._listed = request.time, set()
        first = request.time - self._job_time < AFTERMATH and request.frame.raw not in self._listed
        if first and request.routine:
            self._listed.add(request.frame.raw)
        self._folding = not first

    def _show(self, entry: Logged) -> None:
        self.revision += 1
        if self._wanted(entry):
            self.shown.append(entry)

    def _wanted(self, entry: Logged) -> bool:
        query = self._query
        if not query:
            return True
        if isinstance(entry, Notice):
            return query in entry.message.lower()
        frame = entry.frame
        channel = f"ch{frame.channel}" if frame.channel else ""
        words = f"{frame.operation or ''} {frame.summary} {frame.role} {channel}".lower()
        return query in words or query.replace(" ", "") in frame.raw.hex()
