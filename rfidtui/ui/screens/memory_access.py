"""The memory screen's dealings with the tag: choosing, reading and writing it."""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, TypeVar

from rfidtui.core.errors import Cancelled, PasswordNeeded, RfidError, SeveralTags
from rfidtui.core.identity import Tag
from rfidtui.core.risk import Risk
from rfidtui.core.text import counted
from rfidtui.jobs.memory import Snapshot, read_snapshot
from rfidtui.jobs.memory_draft import Draft
from rfidtui.jobs.memory_map import WRITE_PROTECTED, notes_on
from rfidtui.jobs.memory_write import WritePlan, apply_write, plan_write
from rfidtui.jobs.session import SHARED_WARNING
from rfidtui.jobs.tags import pick_tag
from rfidtui.readers.driver import Driver
from rfidtui.sim.field import TagField
from rfidtui.ui.choosing import Choice, choose
from rfidtui.ui.demo import bring_tag
from rfidtui.ui.dialogs import agree, confirm
from rfidtui.ui.work import run, run_unlocked

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp


T = TypeVar("T")


class Access:
    def __init__(self, app: "RfidApp") -> None:
        self._app = app
        self.tag = app.tag
        self.channel = app.tag.channel if app.tag else app.channel
        self.password: bytes | None = None
        self.unsure = False  # the last write left something that only a new reading tells
        self._warned = False
        self._conveyor: TagField | None = None

    def hold_simulated_tag(self) -> None:
        """In the demo, tags would move on before anyone could edit them."""
        field, uid = self._app.connected().simulated_field(self.channel), self.tag and self.tag.uid
        if field and field.passing:
            self._conveyor = field
            if not bring_tag(self._app, self.channel, lambda tag: tag.uid == uid):
                bring_tag(self._app, self.channel, lambda tag: tag.chip.user_size > 0)

    def release_simulated_tag(self) -> None:
        if self._conveyor:
            self._conveyor.run()

    async def read(self) -> Snapshot:
        """The same tag again if it is there; if not, the only one, or the one that is chosen."""
        await self._warn_of_plc()
        tag = await self._find()
        password = self.password if self.tag and self.tag.may_be(tag) else None
        snapshot, password = await self._read(tag, password)
        chip = snapshot.chip
        closed = any(block not in snapshot.blocks for block in chip.user_blocks)
        if closed and chip.password_size and password is None and self._may_log_in:
            with suppress(Cancelled):  # without the password, the open part is still shown
                reason = "Some of this tag's data needs its password. Esc shows the rest."
                snapshot, password = await self._read(tag, None, reason)
        self.password = password
        return snapshot

    async def unlock(self) -> Snapshot:
        """Read it with the password, which is then also used for writing."""
        assert self.tag
        reason = "The password opens protected data and the configuration."
        snapshot, self.password = await self._read(self.tag, None, reason)
        return snapshot

    async def write(self, draft: Draft) -> str:
        """Show old and new, write and read back. Gives a sentence; empty if it was declined."""
        app, tag, wishes = self._app, draft.snapshot.tag, draft.wishes()
        journal = app.connected().journal
        plan, password = await self._unlocked(
            lambda driver, key: plan_write(driver, tag, wishes, key), self.password
        )
        self.password = password
        warnings = _warnings(draft, plan)
        if not await confirm(app, "Write to the tag?", plan.risk, plan.preview(), warnings):
            return ""
        self._conveyor = None  # the tag stays, so that the write can be looked at and undone
        holds = dict(plan.old)
        try:
            await run(
                app,
                lambda driver: apply_write(driver, plan, journal, password, holds=holds),
                plan.risk,
                "Writing",
                channel=self.channel,
            )
        except RfidError:
            draft.interrupted(plan, holds)
            raise
        edited = set(draft.edits)
        draft.written(plan)
        # A tag with no serial number is known by its content, which is another now.
        self.unsure = tag.uid is None or not edited <= draft.stored.keys()
        if not plan.new:
            return "Nothing to write: the tag already holds these bytes."
        return f"Wrote {counted(len(plan.new), 'block')} of {tag_name(tag)}, and read it back."

    async def head_state(self) -> tuple[str, ...]:
        """What using a password has left in the head."""
        if self.password is None:
            return ()
        return await run(self._app, lambda driver: driver.head_state(self.channel))

    @property
    def _may_log_in(self) -> bool:
        return not self._app.connected().target.read_only

    async def _warn_of_plc(self) -> None:
        status = self._app.status
        if status.shared and not (self._warned or status.watching):
            if not await agree(self._app, "Read the tag?", SHARED_WARNING, verb="Read it"):
                raise Cancelled("Nothing was sent.")
            self._warned = True

    async def _find(self) -> Tag:
        channel, wanted = self.channel, self.tag

        def look(driver: Driver) -> list[Tag]:
            try:
                return driver.look(channel) or [pick_tag(driver, channel)]
            except SeveralTags:  # and this reader cannot list them
                if wanted is None:
                    raise
                return [wanted]

        tags = await run(self._app, look, Risk.READ, "Looking for the tag", channel=channel)
        tags = [tag for tag in tags if wanted and tag.key == wanted.key] or tags
        if len(tags) == 1:
            return tags[0]
        choices = [Choice(tag, tag.label, tag.chip or "") for tag in tags]
        if chosen := await choose(self._app, "Which tag?", choices, "Several tags are there."):
            return chosen
        raise Cancelled

    async def _read(
        self, tag: Tag, password: bytes | None, reason: str = ""
    ) -> tuple[Snapshot, bytes | None]:
        """With a `reason`, it insists on a password."""

        def read(driver: Driver, key: bytes | None) -> Snapshot:
            if reason and key is None:
                raise PasswordNeeded(reason)
            return read_snapshot(driver, tag, key)

        return await self._unlocked(read, password)

    async def _unlocked(
        self, task: Callable[[Driver, bytes | None], T], password: bytes | None
    ) -> tuple[T, bytes | None]:
        return await run_unlocked(self._app, task, password=password, channel=self.channel)


def tag_name(tag: Tag) -> str:
    return f"tag {tag.label}" if tag.uid else f"the {tag.chip or 'tag'}"


def _warnings(draft: Draft, plan: WritePlan) -> list[str]:
    warnings = []
    if draft.is_behind(plan):
        warnings.append("The tag has changed since it was read. The old bytes below are fresh.")
    if any(WRITE_PROTECTED in notes_on(draft.snapshot, block) for block in plan.new):
        warnings.append("Some of these bytes are write-protected; the write will stop there.")
    return warnings
