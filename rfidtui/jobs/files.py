"""Where rfidtui keeps its files, and writing them so that a crash leaves no half of one."""

import os
import tempfile
from pathlib import Path

import platformdirs

from rfidtui.core.errors import InputError
from rfidtui.core.text import printable


def config_folder() -> Path:
    """Settings, and the user's own themes and profiles."""
    return platformdirs.user_config_path("rfidtui", appauthor=False)


def data_folder() -> Path:
    """The journal, backups and captures."""
    return platformdirs.user_data_path("rfidtui", appauthor=False)


def shipped_folder(name: str) -> Path:
    """`themes` or `profiles`: inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parent.parent
    return package / name if (package / name).is_dir() else package.parent / name


def file_error(action: str, path: Path, error: OSError) -> InputError:
    """`action` is "read" or "write"."""
    remedy = "Check the name." if action == "read" else "Check the folder, and its free space."
    return InputError(f"Cannot {action} {printable(str(path))}: {error.strerror or error}.", remedy)


def write_atomically(path: Path, content: str | bytes) -> None:
    data = content.encode() if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():  # a device or pipe must not be replaced
            path.write_bytes(data)
            return
        path = path.resolve()
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".rfidtui-") as folder:
            draft = Path(folder, path.name)
            _write_durably(draft, "wb", data)
            draft.replace(path)
    except OSError as error:
        raise file_error("write", path, error) from error


def append_line(path: Path, line: str) -> None:
    """Add a line, and have it on the disk before returning."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _write_durably(path, "ab", (b"\n" if _is_torn(path) else b"") + line.encode() + b"\n")
    except OSError as error:
        raise file_error("write", path, error) from error


def read_limited(path: Path, limit: int) -> bytes:
    """A user's file, refused at once if it has more than `limit` bytes."""
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > limit
            data = b"" if too_large else file.read(limit + 1)
    except OSError as error:
        raise file_error("read", path, error) from error
    if too_large or len(data) > limit:
        raise InputError(
            f"{printable(str(path))} is larger than {limit / 1_000_000:g} MB.",
            "Check that it is the right file.",
        )
    return data


def _write_durably(path: Path, mode: str, data: bytes) -> None:
    with path.open(mode) as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _is_torn(path: Path) -> bool:
    """Whether a crash left the last line without its end."""
    if not path.is_file() or not path.stat().st_size:
        return False
    with path.open("rb") as file:
        file.seek(-1, os.SEEK_END)
        return file.read() != b"\n"
