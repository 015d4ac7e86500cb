"""From a PORT, as the user gives it, to an open link."""

from collections.abc import Callable

from rfidtui.core.image import ImageSizes
from rfidtui.links.link import Link


def opener(port: str, baud: int | None, image: ImageSizes | None) -> Callable[[], Link]:
    """A function that opens the port, and opens it again after it was lost.

    `image` is set for a fieldbus reader, and holds the sizes to use where PORT names none.
    A malformed PORT raises InputError here; one that cannot be opened, LinkError there.
    """
    raise NotImplementedError
