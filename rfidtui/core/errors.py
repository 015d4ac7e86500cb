"""Every failure that a user can meet, each with a remedy and an exit code."""

from collections.abc import Mapping
from typing import Self


class RfidError(Exception):
    """Says what happened and the likely cause; `remedy` says what to do about it."""

    exit_code = 1

    def __init__(self, message: str, remedy: str = "") -> None:
        super().__init__(f"{message} {remedy}".strip())
        self.message = message
        self.remedy = remedy

    def adding(self, account: str) -> Self:
        """The same error, followed by an account of what it left behind."""
        error = type(self).__new__(type(self))
        error.__dict__.update(self.__dict__)
        RfidError.__init__(error, f"{self.message} {account}".strip(), self.remedy)
        return error


class CheckFailed(RfidError):
    """A read-back or a comparison found something else than was expected."""


class Cancelled(RfidError):
    """The user stopped the job, or the connection is closing."""

    def __init__(self, message: str = "Cancelled.", remedy: str = "") -> None:
        super().__init__(message, remedy)


class InputError(RfidError):
    """Bad usage, value or file. Nothing was changed."""

    exit_code = 2


class Unavailable(InputError):
    """This reader, head or wire form cannot do that."""


class NotAllowed(InputError):
    """The connection is read-only, or the change was not confirmed."""


class PasswordNeeded(InputError):
    """The job needs the tag's password, and none was given."""


class LinkError(RfidError):
    """The port cannot be opened, or has gone."""

    exit_code = 3


class NoReply(RfidError):
    """The reader did not answer. A write that was sent may still have happened."""

    exit_code = 3


class OnlyEcho(NoReply):
    """Nothing came back but our own bytes."""


class OnlyNoise(NoReply):
    """Bytes came back that make no frame."""


class ReaderError(RfidError):
    """The reader answered, and refused."""

    exit_code = 4


class NoTag(ReaderError):
    """No tag is there, or not the one that the job began with."""


class SeveralTags(ReaderError):
    """More than one tag is there, and the job cannot single one out."""


class WrongPassword(ReaderError):
    """The tag is there and does not accept the password."""


class SettingNeeded(ReaderError):
    """The job needs a stored change that only the user may decide on; `offer` names it."""

    def __init__(self, message: str, offer: Mapping[str, str]) -> None:
        settings = " ".join(f"{name}={value}" for name, value in offer.items())
        super().__init__(message, f"Set {settings} first.")
        self.offer = offer
