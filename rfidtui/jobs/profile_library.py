"""Finding profiles by name: the user's own, and those that ship with rfidtui."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from rfidtui.core.errors import InputError
from rfidtui.core.text import printable, slug, suggestion
from rfidtui.jobs.files import config_folder, exists, shipped_folder, toml_files
from rfidtui.jobs.profile import Profile, read_profile

SUFFIX = ".toml"


@dataclass(frozen=True, slots=True)
class Listed:
    path: Path
    profile: Profile

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def origin(self) -> str:
        folders = {own_folder(): "own", shipped_folder("profiles"): "shipped"}
        return folders.get(self.path.parent, "file")


def own_folder() -> Path:
    return config_folder() / "profiles"


def list_profiles(files: Iterable[Path] = ()) -> tuple[list[Listed], list[InputError]]:
    """Those files and the profiles that have a name, and why any other among them is none."""
    listed, problems = [], []
    for path in dict.fromkeys((*files, *_by_name().values())):
        try:
            listed.append(Listed(path, read_profile(path)))
        except InputError as error:
            problems.append(error)
    return listed, problems


def find_profile(name: str) -> Profile:
    """`name` is a file, or else the name of an own or a shipped profile."""
    path = _expanded(name)
    if path.name != name or is_file(path):
        return read_profile(path)
    known = _by_name()
    if found := known.get(slug(name).removesuffix(SUFFIX)):
        return read_profile(found)
    raise InputError(
        f"There is no file or profile '{printable(name[:60])}'.",
        suggestion(name, known) or "`rfidtui profile list` shows the names.",
    )


def save_path(name: str) -> Path:
    """A bare name goes to the user's own folder; anything else is a file."""
    if not name.strip():
        raise InputError("The profile has no name.", "Give a name, or a file.")
    path = _expanded(name)
    if path.name != name or path.suffix[1:].isalpha():  # "Line 3.1" has no suffix
        return path
    # A second file in another letter case would hide the first, or be hidden by it.
    known = _by_name().get(slug(name))
    if known and known.parent == own_folder():
        return known
    return own_folder() / f"{name.strip()}{SUFFIX}"


def _expanded(name: str) -> Path:
    return Path(name).expanduser() if name[:2] in ("~/", "~\\") else Path(name)


def is_file(path: Path) -> bool:
    """A pipe counts too."""
    return exists(path) and not path.is_dir()


def _by_name() -> dict[str, Path]:
    """The user's own first; each hides a shipped one of the same name."""
    paths: dict[str, Path] = {}
    for folder in (own_folder(), shipped_folder("profiles")):
        for path in toml_files(folder):
            paths.setdefault(slug(path.stem), path)
    return paths
