"""Why a serial port would not open, and what to do about it."""

import errno
import os
import re
import stat
import sys
from contextlib import suppress
from pathlib import Path

from rfidtui.core.errors import LinkError
from rfidtui.core.text import printable
from rfidtui.links.holders import holders

_LIST_THEM = "`rfidtui ports` lists the ports that are there."
_WINDOWS_IN_USE = (5, 32)  # "Access is denied", as ports have no owners; a sharing violation
_WINDOWS_MISSING = (2, 3)


class InUse(LinkError):
    """Another program has the port."""


class Denied(LinkError):
    """This user may not open the port."""


def refusal(device: str, error: Exception) -> LinkError:
    if sys.platform == "win32":
        return windows_refusal(device, error)
    code = getattr(error, "errno", None)
    if code in (errno.EAGAIN, errno.EBUSY):
        return in_use(device, holders(device))
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO, errno.ENOTDIR, errno.ENAMETOOLONG):
        return _missing(device)
    with suppress(OSError):
        if not stat.S_ISCHR(Path(device).stat().st_mode):
            return _no_port(device)
    if code in (errno.EACCES, errno.EPERM):
        return _denied(device)
    if str(error).startswith("Could not configure port"):
        return _no_port(device)
    return _other(device, os.strerror(code) if code else str(error))


def windows_refusal(device: str, error: Exception) -> LinkError:
    """pyserial gives only the text there, whose words depend on the language of Windows."""
    found = re.search(r"""Error\([0-9]+, ['"](.*)['"], None, ([0-9]+)\)""", str(error))
    reason, code = (found[1], int(found[2])) if found else (str(error), 0)
    # Not by the class: a driver that does not work is a PermissionError too.
    if code in _WINDOWS_IN_USE:
        return in_use(device, [])
    return _missing(device) if code in _WINDOWS_MISSING else _other(device, reason.rstrip("."))


def in_use(device: str, processes: list[str]) -> LinkError:
    return InUse(
        f"{device} is in use by {', '.join(processes) or 'another program'}.",
        "Close that program, or disconnect it from the port.",
    )


def _missing(device: str) -> LinkError:
    if re.fullmatch(r"[\w.-]+:[0-9]+|[0-9]+(\.[0-9]+){3}", device):
        return LinkError(
            f"There is no port {device}; it looks like a network address.",
            "Put socket://, rfc2217://, tcp:// or modbus:// before it.",
        )
    return LinkError(f"There is no port {device}.", f"Is the adapter plugged in? {_LIST_THEM}")


def _no_port(device: str) -> LinkError:
    return LinkError(f"{device} is not a serial port.", _LIST_THEM)


def _other(device: str, reason: str) -> LinkError:
    return LinkError(
        f"Cannot open {device}: {printable(reason)}.",
        "Unplug the adapter and plug it in again, and check that it can run at this baud rate.",
    )


def _denied(device: str) -> LinkError:
    assert sys.platform != "win32"
    import grp

    problem = f"Permission denied on {device}"
    try:
        status = Path(device).stat()
        group = grp.getgrgid(status.st_gid).gr_name
    except (OSError, KeyError):
        status, group = None, "dialout"
    if status and status.st_gid in {*os.getgroups(), os.getegid()}:
        return Denied(
            f"{problem}, although you are in its group {group}.",
            f"Give the group access with `sudo chmod g+rw {device}`. After a change of groups "
            "(`sudo usermod -aG GROUP $USER`), log in again.",
        )
    return Denied(
        f"{problem}, which belongs to the group {group}.",
        f"Run `sudo usermod -aG {group} $USER`, then log out and log in again.",
    )
