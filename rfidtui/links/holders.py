"""Which other programs have a serial port, as far as the system tells."""

import os
import re
from contextlib import suppress
from pathlib import Path

from rfidtui.core.text import printable

LOCK_FOLDER = Path("/var/lock")
_PROCESSES = Path("/proc")


def holders(device: str) -> list[str]:
    """The processes that have it open; where some have locked it, only those."""
    target = os.path.realpath(device)
    opened, locked = set(), set()
    for process in _PROCESSES.glob("[0-9]*"):
        with suppress(OSError):  # another user's, or just gone
            for descriptor in (process / "fd").iterdir():
                with suppress(OSError):
                    if str(descriptor.readlink()) == target:
                        opened.add(int(process.name))
                        if "lock:" in (process / "fdinfo" / descriptor.name).read_text():
                            locked.add(int(process.name))
    return [_describe(pid) for pid in sorted(locked or opened)]


def lock_file_holders(device: str) -> list[str]:
    """The living process named in its UUCP lock file, such as minicom and ser2net write."""
    name = os.path.realpath(device).removeprefix("/dev/").replace("/", "_")
    with suppress(OSError), (LOCK_FOLDER / f"LCK..{name}").open("rb") as file:
        pid = re.match(rb"\s*([0-9]{1,10})\b", file.read(64))
        if pid and (_PROCESSES / pid[1].decode()).exists():
            return [_describe(int(pid[1]))]
    return []


def _describe(pid: int) -> str:
    try:
        name = (_PROCESSES / str(pid) / "comm").read_text(errors="replace").strip()
    except OSError:
        return f"process {pid}"
    return f"{printable(name)} (process {pid})"
