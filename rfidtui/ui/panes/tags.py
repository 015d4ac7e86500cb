"""The Tags pane: who is there now, who has been, and the arrivals and departures."""

from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

from textual.app import ComposeResult

from rfidtui.core.events import State, TagEvent
from rfidtui.core.identity import Tag
from rfidtui.jobs.session import SHARED_WARNING
from rfidtui.jobs.tag_table import Place, Seen, TagFilter
from rfidtui.ui.panes.feed_rows import FeedRows
from rfidtui.ui.panes.pane import Notes, Pane
from rfidtui.ui.panes.tag_lines import heading, move_line, packed_forms, seen_line
from rfidtui.ui.remedies import for_app
from rfidtui.ui.rows import Rows
from rfidtui.ui.text import Part
from rfidtui.ui.throttle import Throttle

# Seconds between two repaints, once they come thick and fast.
MOVING_TIME = 0.04
RUSHING_TIME = 0.2
SETTLING_TIME = 0.5  # for the counts, and for all below the table
RUSH = 16  # arrivals and departures in one batch, which no eye can follow

_OUT_OF_REACH = {
    State.NOT_ANSWERING: "The reader is not answering: f tries other baud rates, d diagnoses.",
    State.UNPLUGGED: "The port has gone. rfidtui reconnects by itself when it is back.",
}


class TagsPane(Pane):
    NAME = "Tags"

    def __init__(self) -> None:
        super().__init__()
        self.table: Rows[Seen] = Rows(seen_line, heading, id="seen")
        self.moves: FeedRows[TagEvent] = FeedRows(move_line, id="moves")
        self.moves.border_title = " Arrivals and departures "
        self.rows = self.table
        self._notes = Notes()
        self._tags = self.app.connection.tags
        self._paused = False
        self._wanted = TagFilter()
        self._chosen: Place | None = None  # until the user moves, the cursor follows the tags

    @property
    def selected(self) -> Tag | None:
        item = self.rows.current or self.table.current
        return item.tag if item else None

    def compose(self) -> ComposeResult:
        yield self.table
        yield self._notes
        yield self.moves

    def on_mount(self) -> None:
        quickly = Throttle(self, self._update_table, MOVING_TIME, burst=4)
        calmly = Throttle(self, self._update_table, RUSHING_TIME)
        slowly = Throttle(self, self.update, SETTLING_TIME, burst=3, yielding=True)

        def sighted(moves: int) -> None:
            if moves:
                (quickly if moves < RUSH else calmly)()
            slowly()

        self.app.connection.sighted.subscribe(self, sighted, immediate=True)

    def moved(self) -> None:
        if self.rows is self.table:
            seen = self.table.current
            moved_away = self.table.cursor != self._first_choice(self.table.items)
            self._chosen = seen.place if seen and moved_away else None

    def on_descendant_focus(self) -> None:
        if self.screen.focused in (self.table, self.moves):
            self.rows = self.table if self.screen.focused is self.table else self.moves
            self.update()

    def facts(self) -> Sequence[Part]:
        tags, status = self.app.connection.tags, self.app.status
        facts: list[Part] = [("paused", "changed")] if self._paused else []
        if status.state is State.CONNECTED:
            counts = Counter(seen.tag.channel for seen in tags.present())
            each = ", ".join(f"{count} on ch{channel}" for channel, count in counts.items())
            heads = f" ({each})" if each and len(status.watching) > 1 else ""
            watched: Part = (f"{counts.total()} present{heads}", "")
            facts.append(watched if status.watching else ("not watching", "warning"))
        seen = f"last {len(tags)} of {len(tags) + tags.forgotten}" if tags.forgotten else len(tags)
        return [*facts, (f"{seen} seen", "muted")] if len(tags) else facts

    def update(self) -> None:
        self._update_table()  # other screens work on the selected tag, so also out of sight
        super().update()

    def draw(self) -> None:
        if not self._paused:
            self.moves.follow(self.shown_moves())
        self.moves.redraw()
        self.table.redraw()
        self._offer_tag()
        tag, trouble = self.selected, self._trouble()
        if trouble and self.table.items:
            self._notes.show((trouble, "warning"))
        else:
            self._notes.show(*packed_forms(tag, self.size.width - 2) if tag else ())

    def refilter(self) -> None:
        self._wanted = TagFilter(self.query_text)
        self._resume()

    def shown_tags(self) -> list[Seen]:
        rows = self.app.connection.tags.rows()
        return [seen for seen in rows if self._wanted(seen.tag)] if self.query_text else rows

    def shown_moves(self) -> Sequence[TagEvent]:
        moves = self.app.connection.tags.moves
        return [move for move in moves if self._wanted(move.tag)] if self.query_text else moves

    def pause(self) -> None:
        if self._paused:
            self._resume()
        else:
            self._paused = True
            self.moves.hold()
            self.update()

    def clear(self) -> None:
        self.app.connection.tags.clear()
        self._chosen = None
        self._resume()

    def swap(self) -> None:
        self.rows = self.moves if self.rows is self.table else self.table
        self.set_class(self.rows is self.moves, "moves")
        self.moves.following = not self._paused
        self.enter()
        self.update()

    async def pick(self) -> None:
        await self.app.call("panes.tag_flows:show_details", self.selected)

    async def copy(self) -> None:
        await self.app.call("panes.tag_flows:copy_id", self.selected)

    async def export(self) -> None:
        await self.app.call("panes.tag_flows:export", self)

    async def switch_stream(self) -> None:
        await self.app.call("panes.tag_flows:switch_stream")

    def _resume(self) -> None:
        self._paused, self.moves.following = False, True
        self.update()

    def _update_table(self) -> None:
        if (tags := self.app.connection.tags) is not self._tags:  # a new connection
            self._tags, self._chosen, self._paused, self.moves.following = tags, None, False, True
        if self._paused:
            return
        self.table.empty = self._advice()
        rows = self.shown_tags()
        cursor = self._first_choice(rows)
        if self._chosen:
            channel, key = self._chosen
            listed = enumerate(seen.tag for seen in rows)
            places = (i for i, tag in listed if tag.channel == channel and tag.key == key)
            cursor = next(places, cursor)
        self.table.show(rows, cursor)
        self._offer_tag()

    def _first_choice(self, rows: Sequence[Seen]) -> int:
        """The latest tag that is at the current head, or else the top row."""
        present = enumerate(takewhile(lambda seen: seen.present, rows))
        return next((i for i, seen in present if seen.tag.channel == self.app.channel), 0)

    def _offer_tag(self) -> None:
        """To the other screens: one that the user chose, or one that is there."""
        seen = self.table.current
        self.app.tag = self.selected if self._chosen or (seen and seen.present) else None

    def _trouble(self) -> str:
        """Why no tag can be seen, whether or not one is there."""
        status = self.app.status
        if self.app.session is None:
            return ""
        if status.state is not State.CONNECTED:
            return _OUT_OF_REACH.get(status.state, "")
        if status.standing:
            return f"Your command is running, and s ends it: {', '.join(status.standing)}."
        if not status.watching and status.shared:
            return f"{SHARED_WARNING} Press s to watch tags all the same."
        if status.identity and not status.identity.channels:
            return "The reader has no head. Connect one; d diagnoses."
        return ""

    def _advice(self) -> list[str]:
        connection, status = self.app.connection, self.app.status
        if trouble := self._trouble():
            return [trouble, "", for_app(status.error or "")]
        if self.query_text and len(connection.tags):
            return ["No tag matches the filter. Esc drops it."]
        if connection.replay:
            return ["No tag in this capture so far."]
        if status.state is State.CONNECTED and not status.watching:
            return ["The stream is stopped. Press s to start it."]
        if status.state is State.CONNECTED:
            return ["No tag yet. Hold one in front of a head.", "", "If none shows, d diagnoses."]
        if connection.session or connection.opening:
            return ["Connecting…"]
        return ["No reader is connected. Press 1 and choose a port."]
