"""Where rfidtui keeps its files, and writing them so that a crash leaves no half of one."""

import errno
import os
import re
import shutil
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import platformdirs

from rfidtui.core.errors import InputError
from rfidtui.core.text import printable
from rfidtui.core.textfile import decoded_text

PEEK = 65_536  # bytes of a file in which its format is looked for

_NO_WAITING = getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_NOCTTY", 0)
_FORMAT = re.compile(r"""^[^\w#;\n]*format["' \t]*[=:]["' \t]*([0-9]{1,9})""", re.I | re.M)


def config_folder() -> Path:
    """Settings, and the user's own themes and profiles."""
    return platformdirs.user_config_path("rfidtui", appauthor=False)


def data_folder() -> Path:
    """The journal, backups and captures."""
    return platformdirs.user_data_path("rfidtui", appauthor=False)


def backup_folder() -> Path:
    return data_folder() / "backups"


def backup_name() -> str:
    """Sorts by time, and differs for two programs in the same second."""
    return f"{time.strftime('%Y%m%d-%H%M%S')}-{os.urandom(4).hex()}"


def shipped_folder(name: str) -> Path:
    """`themes` or `profiles`: inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parent.parent
    return package / name if (package / name).is_dir() else package.parent / name


def exists(path: Path) -> bool:
    """False also for a name that is too long, or in a folder that may not be entered."""
    with suppress(OSError):
        return path.exists()
    return False


def toml_files(folder: Path) -> list[Path]:
    """Empty for a folder that is not there, or that may not be entered."""
    with suppress(OSError):
        return sorted(path for path in folder.iterdir() if path.suffix.lower() == ".toml")
    return []


def file_error(action: str, path: Path, error: OSError) -> InputError:
    """`action` is "read" or "write"."""
    cause, remedy = error.strerror or str(error), "Check the name."
    if isinstance(error, PermissionError):
        remedy = "Check its permissions, and that no other program has it open."
    elif isinstance(error, FileExistsError | NotADirectoryError):
        cause = "One of its folders is a file"
    elif error.errno == errno.ENXIO:
        cause = "Nothing is at its other end"
    elif error.errno == errno.ENOSPC:
        remedy = "Free some space on that disk."
    return InputError(f"Cannot {action} {printable(str(path))}: {cause}.", remedy)


def line_error(source: str, line: int, message: str, remedy: str = "") -> InputError:
    return InputError(f"{printable(source)}, line {line}: {message}", remedy)


def refuse_newer(source: str | Path, found: object, known: int) -> None:
    if isinstance(found, int) and found > known:
        raise InputError(
            f"{printable(str(source))} was written by a newer rfidtui, in format {found}. "
            "It was left alone.",
            "Upgrade rfidtui, or move the file away.",
        )


def refuse_newer_file(path: Path, known: int, *, log: bool = False) -> None:
    """Before a file is replaced, or before a `log` is added to, whose last lines tell."""
    try:
        if not path.is_file():
            return
        with path.open("rb") as file:
            file.seek(max(path.stat().st_size - PEEK, 0) if log else 0)
            text = decoded_text(file.read(PEEK))
    except OSError as error:
        raise file_error("write", path, error) from error
    refuse_newer(path, max(map(int, _FORMAT.findall(text)), default=0), known)


def promptly(name: str, flags: int) -> int:
    """An `opener` that waits for no pipe's other end, and takes no serial port for a file."""
    descriptor = os.open(name, flags | _NO_WAITING, 0o666)
    if os.isatty(descriptor) and not (flags & os.O_WRONLY and _is_our_output(descriptor)):
        os.close(descriptor)
        raise OSError("It is a port or a terminal, not a file")
    if _NO_WAITING:
        os.set_blocking(descriptor, True)
    return descriptor


def write_atomically(path: Path, content: str | bytes) -> None:
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():  # a device or pipe must not be replaced
            with open(path, "wb", opener=promptly) as file:
                file.write(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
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
        with open(path, "rb", opener=promptly) as file:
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


def _is_our_output(descriptor: int) -> bool:
    """As with /dev/stdout."""
    with suppress(OSError):
        return os.path.sameopenfile(descriptor, 1) or os.path.sameopenfile(descriptor, 2)
    return False


def _replace(path: Path, data: bytes) -> None:
    # Renaming asks only the folder's permissions, so the file's own are seen to here.
    there = path.exists()
    if there and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise PermissionError(errno.EACCES, "It is read-only")
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".rfidtui-") as folder:
        draft = Path(folder, path.name)
        _write_durably(draft, "wb", data)
        if there:
            with suppress(OSError):  # a memory stick has no permissions
                shutil.copymode(path, draft)
        draft.replace(path)


def _write_durably(path: Path, mode: str, data: bytes) -> None:
    with open(path, mode, opener=promptly) as file:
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
