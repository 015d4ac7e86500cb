"""What a diagnosis finds."""

from dataclasses import dataclass
from enum import StrEnum


class Stage(StrEnum):
    """The checks, in the order in which they run."""

    PORT = "port"
    LINK = "link"
    READER = "reader"
    HEADS = "heads"
    SETTINGS = "settings"
    TAG = "tag"


@dataclass(frozen=True, slots=True)
class Finding:
    code: str  # stable, for scripts: "uid-filter"
    stage: Stage
    cause: str
    remedy: str
    channel: int | None = None
    suspected: bool = False  # the reader cannot confirm it
