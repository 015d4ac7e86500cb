"""The optional libraries, which links and simulators load only when a route needs them."""

from importlib import import_module

from rfidtui.core.errors import Unavailable


def require(extra: str) -> None:
    """`extra` is "modbus" or "profibus"."""
    import logging  # slow to import, and the serial routes do without it

    library = f"py{extra}"
    # With no handler, its warnings would be printed over the screen.
    logger = logging.getLogger(library)
    logger.handlers, logger.propagate = [logging.NullHandler()], False
    try:
        import_module(library)
    except ImportError as error:
        raise Unavailable(
            f"This connection needs {library}, which is not installed.",
            f'Install it with `pip install "rfidtui[{extra}]"`, or after a pipx install with '
            f"`pipx inject rfidtui {library}`.",
        ) from error
