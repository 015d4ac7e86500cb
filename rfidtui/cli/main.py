"""The entry point. It imports the rest itself, so that an early Ctrl-C is quiet too."""

import gc
import sys

from rfidtui.cli.interrupts import INTERRUPTED


def main() -> None:
    gc.set_threshold(20_000)  # imports and a fast tag stream make many objects and few cycles
    try:
        from rfidtui.cli.commands import run_command_line

        sys.exit(run_command_line())
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
