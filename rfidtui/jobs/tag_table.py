"""Which tags have been seen and which are there now, in bounded memory."""

from collections import deque
from collections.abc import Collection
from itertools import islice
from typing import NamedTuple

from rfidtui.chips.spellings import matches
from rfidtui.core.events import Sighting, TagEvent
from rfidtui.core.identity import Tag
from rfidtui.core.text import ascii_text, hexed

MOST_TAGS = 10_000  # beyond that, those that have been away longest are forgotten
FORGOTTEN_AT_ONCE = 500  # as taking them off the front one by one is slow
MOST_MOVES = 10_000

Place = tuple[int, bytes]  # channel and key


class Seen(NamedTuple):
    tag: Tag  # as last read
    reads: int
    first: float
    last: float
    present: bool

    @property
    def place(self) -> Place:
        return self.tag.channel, self.tag.key


class TagTable:
    def __init__(self) -> None:
        self.moves: deque[TagEvent] = deque(maxlen=MOST_MOVES)  # arrivals and departures
        self.reads = 0
        self.forgotten = 0
        self._watched: Collection[int] = ()
        self._present: dict[Place, Seen] = {}
        self._absent: dict[Place, Seen] = {}

    def __len__(self) -> int:
        return len(self._present) + len(self._absent)

    def present(self) -> list[Seen]:
        """Head by head, the latest arrival first."""
        latest_first = reversed(self._present.values())
        return sorted(latest_first, key=lambda seen: seen.tag.channel)

    def rows(self) -> list[Seen]:
        """Those that are present, then the others, the latest departure first."""
        return [*self.present(), *reversed(self._absent.values())]

    def add(self, event: TagEvent) -> None:
        time, kind, tag = event
        place = tag.channel, tag.key
        if kind is not Sighting.READ:
            self.moves.append(event)
        if kind is Sighting.LEFT:
            if seen := self._present.pop(place, None):
                self._keep_absent(place, Seen(seen.tag, seen.reads, seen.first, time, False))
            return
        self.reads += 1
        seen = self._present.get(place) or self._absent.pop(place, None)
        reads, first = (seen.reads + 1, seen.first) if seen else (1, time)
        if tag.channel in self._watched:
            self._present[place] = Seen(tag, reads, first, time, True)
        else:
            self._keep_absent(place, Seen(tag, reads, first, time, False))

    def watch(self, channels: Collection[int]) -> None:
        """Only a watched channel reports departures, so only there is a tag present."""
        self._watched = channels
        for place in [place for place in self._present if place[0] not in channels]:
            self._keep_absent(place, self._present.pop(place)._replace(present=False))

    def clear(self) -> None:
        """Start counting anew. A tag that is still there stays, as it may not be read again."""
        self.moves.clear()
        self._absent.clear()
        self._present = {
            place: seen._replace(reads=1, first=seen.last) for place, seen in self._present.items()
        }
        self.reads, self.forgotten = len(self._present), 0

    def _keep_absent(self, place: Place, seen: Seen) -> None:
        self._absent[place] = seen
        if len(self._absent) > MOST_TAGS:
            self._absent = dict(islice(self._absent.items(), FORGOTTEN_AT_ONCE, None))
            self.forgotten += FORGOTTEN_AT_ONCE


class TagFilter:
    """Finds a tag by part of its ID in any spelling, by its chip or data, or by `ch2`."""

    def __init__(self, query: str = "") -> None:
        self.query = query.strip().lower()
        self._verdicts: dict[bytes, bool] = {}  # spelling an ID is too slow to repeat

    def __call__(self, tag: Tag) -> bool:
        query, key = self.query, tag.key
        if query == f"ch{tag.channel}" or query in (tag.chip or "").lower():
            return True
        if tag.data and query in f"{hexed(tag.data)} {ascii_text(tag.data)}".lower():
            return True
        if key not in self._verdicts:
            if len(self._verdicts) > 2 * (MOST_TAGS + MOST_MOVES):
                self._verdicts.clear()
            self._verdicts[key] = matches(key, query)
        return self._verdicts[key]
