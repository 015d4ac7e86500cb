"""The space in front of a simulated head, and the conveyor that carries tags through it."""

from collections.abc import Sequence

from rfidtui.sim.tags import SimTag

DWELL = 2.5  # seconds that a passing tag stays
GAP = 1.0  # seconds between two tags


class TagField:
    """Starts empty and still. Any thread may move tags, as `tags` is replaced whole."""

    def __init__(self, stock: Sequence[SimTag]) -> None:
        self.stock = tuple(stock)  # the tags at hand, the most typical first
        self.tags: tuple[SimTag, ...] = ()
        self.passing = False
        self._next = 0
        self._due = 0.0

    def place(self, tag: SimTag | None = None) -> SimTag:
        """Stop the conveyor and add a tag; by default the next one from the stock."""
        self.passing = False
        tag = tag or self._take()
        if tag not in self.tags:
            self.tags = (*self.tags, tag)
        return tag

    def remove(self, tag: SimTag | None = None) -> None:
        """Stop the conveyor and take that tag away, or all of them."""
        self.passing = False
        self.tags = tuple(other for other in self.tags if tag not in (None, other))

    def hold(self) -> None:
        """Stop the conveyor with a tag in front of the head."""
        self.passing = False
        if not self.tags:
            self.place()

    def run(self) -> None:
        """Let tags pass by themselves."""
        self._due = 0.0
        self.passing = bool(self.stock)

    def tick(self, now: float) -> None:
        if self.passing and now >= self._due:
            self.tags = () if self.tags else (self._take(),)
            self._due = now + (DWELL if self.tags else GAP)

    def _take(self) -> SimTag:
        self._next += 1
        return self.stock[(self._next - 1) % len(self.stock)]
