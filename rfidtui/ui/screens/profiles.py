"""Profiles: save one from the reader, check it, compare it and apply it."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from rfidtui.core.errors import InputError
from rfidtui.core.text import counted
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.profile import Profile, read_profile
from rfidtui.jobs.profile_check import check_profile
from rfidtui.jobs.profile_compare import Difference, compare_profile, plan_profile, verdict
from rfidtui.jobs.profile_library import Listed, is_file, list_profiles, own_folder, save_path
from rfidtui.jobs.profile_save import save_profile
from rfidtui.ui.base import FullScreen
from rfidtui.ui.choosing import Choice, choose
from rfidtui.ui.dialogs import agree, ask, ask_file, confirm, tell
from rfidtui.ui.rows import Line, Rows, fit
from rfidtui.ui.screens.pager import Pager, columns, wrapped
from rfidtui.ui.text import Ink
from rfidtui.ui.threads import in_thread
from rfidtui.ui.work import run

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

_NAME, _ORIGIN = 32, 9  # columns


def open_profiles(app: "RfidApp") -> None:
    app.push_screen(ProfilesScreen())


class ProfilesScreen(FullScreen):
    CSS_PATH = "profiles.tcss"
    ABOUT = (
        "A profile is a file of settings. To clone a reader, save it with s, connect the other "
        "one, and apply the profile with a. Applying shows old and new first, and can be undone."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("c", "compare", "Compare"),
        Binding("a", "apply", "Apply"),
        Binding("s", "save", "Save reader"),
        Binding("o", "open", "Open file"),
        Binding("h", "head", "Head"),
        Binding("tab", "app.focus_next", "Details"),
    ]

    def __init__(self) -> None:
        super().__init__("Profiles")
        self._list = Rows[Listed](_draw, _heading, id="profiles")
        self._details = Pager()
        self._opened: list[Path] = []  # files from other folders
        self._problems: Sequence[InputError] = ()
        self._channel: int | None = None  # by default, the channels that the profile names
        self._differences: Sequence[Difference] | None = None

    def body(self) -> ComposeResult:
        yield self._list
        yield self._details

    def on_mount(self) -> None:
        self.app.launch(self._load(), self)

    def on_rows_moved(self) -> None:
        if self._list.has_focus:
            self._show(None)

    def on_rows_picked(self) -> None:
        if self.check_action("compare", ()):
            self.action_compare()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        identity = self.app.status.identity if self.app.session else None
        if action in ("compare", "apply"):
            return bool(identity and self._list.current)
        if action == "head":
            return bool(identity and len(identity.channels) > 1)
        return action != "save" or bool(identity)

    def action_compare(self) -> None:
        self.begin(self._compare)

    def action_apply(self) -> None:
        self.begin(self._apply)

    def action_save(self) -> None:
        self.begin(self._save)

    def action_open(self) -> None:
        self.begin(self._open)

    def action_head(self) -> None:
        self.begin(self._choose_head)

    async def _load(self, select: Path | None = None) -> None:
        session = self.app.session
        listed, self._problems = await in_thread(lambda: list_profiles(self._opened))
        if session:
            listed = [i for i in listed if i.profile.device.family == session.device.family]
        self._list.empty = ["There is no profile for this reader yet. s saves its settings as one."]
        index = next((i for i, item in enumerate(listed) if item.path == select), 0)
        self._list.show(listed, index)
        self._show(None)

    def _show(self, differences: Sequence[Difference] | None) -> None:
        self._differences = differences
        session, head = self.app.session, f"only channel {self._channel}" if self._channel else ""
        self.set_title(f"Profiles for {session.device.family}" if session else "Profiles", head)
        self._details.turn_to(self._page)
        self.refresh_bindings()

    def _wanted(self) -> Profile:
        """As the file is now, which may have been edited since it was listed."""
        assert self._list.current
        profile = read_profile(self._list.current.path)
        return profile.for_channel(self._channel) if self._channel else profile

    async def _compare(self) -> None:
        profile, item = self._wanted(), self._list.current
        rows = await run(self.app, lambda d: compare_profile(d, profile), title="Comparing")
        if item is self._list.current:
            self._show(rows)

    async def _apply(self) -> None:
        profile, journal = self._wanted(), self.app.connected().journal
        plan = await run(self.app, lambda driver: plan_profile(driver, profile), title="Comparing")
        title, action = f"Apply '{profile.name}'?", f"apply profile {profile.name}"
        if not plan.changes:
            self.app.notify("Nothing to write: the reader already has these values.")
        elif await confirm(self.app, title, plan.risk, plan.preview(), plan.warnings):
            await run(
                self.app,
                lambda d: apply_plan(d, plan, journal, action=action),
                plan.risk,
                "Writing",
            )
            self.app.notify(f"Applied: {counted(len(plan.preview()), 'setting')} written.")
        await self._compare()

    async def _save(self) -> None:
        prompt = f"Give a name, to keep it among your own in {own_folder()}, or a file."
        if not (path := await ask(self.app, "Save the reader's settings", prompt, save_path)):
            return
        if is_file(path) and not await agree(
            self.app, "Save", f"{path} exists.", verb="Replace it"
        ):
            return
        saved = await run(
            self.app, lambda d: save_profile(d, path, channel=self._channel), title="Reading"
        )
        await self._add(path.absolute())
        await tell(self.app, "Saved", *saved.lines)

    async def _open(self) -> None:
        if path := await ask_file(self.app, "Open a profile", "Which file?", saving=False):
            session = self.app.session
            check_profile(read_profile(path), session.device if session else None)
            await self._add(path)

    async def _add(self, path: Path) -> None:
        self._opened = [path, *(other for other in self._opened if other != path)]
        await self._load(path)

    async def _choose_head(self) -> None:
        heads = self.app.status.identity.heads if self.app.status.identity else ()
        choices = [
            Choice(0, "All heads", "each on the channel that the profile names"),
            *(Choice(h.channel, f"Channel {h.channel}", h.model) for h in heads if h.model),
        ]
        prompt = "Which head is saved, and which gets a profile's settings for one head?"
        channel = await choose(self.app, "Head", choices, prompt, self._channel or 0)
        if channel is not None:
            self._channel = channel or None
            self._show(None)

    def _page(self, width: int) -> Iterator[Line]:
        if item := self._list.current:
            if self._differences is None:
                yield from _contents(item, width)
            else:
                yield from _comparison(item.profile, self._differences, width)
        for problem in self._problems:
            yield ()
            yield from wrapped(f"Not listed: {problem}", width, "warning")


def _heading(width: int) -> Line:
    return [(f"{'Name':{_NAME}}{'Origin':{_ORIGIN}}Title", "muted")]


def _draw(item: Listed, width: int) -> Line:
    return [
        (fit(item.name, _NAME - 1) + " ", "strong"),
        (fit(item.origin, _ORIGIN), "muted"),
        (fit(item.profile.name, width - _NAME - _ORIGIN), ""),
    ]


def _contents(item: Listed, width: int) -> Iterator[Line]:
    profile = item.profile
    yield from wrapped(profile.description or profile.name, width)
    try:
        check_profile(profile)
    except InputError as error:
        yield from wrapped(str(error), width, "bad")
    else:
        settings = counted(len(profile.wishes), "setting")
        yield from wrapped(f"A valid {profile.device.name} profile of {settings}.", width, "good")
    for wish in profile.wishes:
        place = f"channel {wish.channel}" if wish.channel else "reader"
        cells: list[tuple[str, Ink]] = [(place, "muted"), (wish.name, ""), (str(wish.value), "")]
        yield from columns(cells, [9, 26], width)
    yield from wrapped(str(item.path), width, "muted")


def _comparison(profile: Profile, rows: Sequence[Difference], width: int) -> Iterator[Line]:
    differs = any(row.reader is not None for row in rows)
    yield from wrapped(
        verdict(profile, rows), width, "warning" if differs else "" if rows else "good"
    )
    widths = [9, 26, min((width - 41) // 2, 26)]
    if rows:
        names = ("Where", "Setting", "Reader", "Profile")
        yield from columns([(name, "muted") for name in names], widths, width)
    for row in rows:
        there: tuple[str, Ink] = (row.reader, "") if row.reader else ("unknown", "muted")
        cells: list[tuple[str, Ink]] = [(row.place, "muted"), (row.name, ""), there]
        yield from columns([*cells, (row.profile, "changed")], widths, width)
