"""`watch --json` on an unpaced pty. Each frame is a new tag, so it gives two lines."""

import json
import subprocess
import sys
import tempfile
import threading
import time

from tests.benchmarks.figure import Figure
from tests.benchmarks.flood import Flood, tag_frames
from tests.benchmarks.terminal import Terminal
from tests.streams import uid
from tests.support import COMMAND

FRAMES = 200_000


def watch(data):
    """Frames a second, and how many arrivals are missing or wrong."""
    with Flood() as flood, tempfile.TemporaryFile() as output:
        limits = "--count", str(FRAMES), "--seconds", "120"
        with subprocess.Popen([COMMAND, "watch", *flood.args, "--json", *limits], stdout=output):
            flood.armed.wait()
            start = time.monotonic()
            flood.send(data)
        took = time.monotonic() - start
        output.seek(0)
        arrived = {row["uid"] for row in map(json.loads, output) if row["event"] == "arrived"}
    return FRAMES / took, len({uid(n).hex().upper() for n in range(FRAMES)} ^ arrived)


def miniterm(data):
    module = sys.executable, "-m", "serial.tools.miniterm", "--encoding", "hexlify"
    with Flood() as flood, Terminal(*module, flood.args[0]) as terminal:
        terminal.wait_for("Quit")
        start, shown = time.monotonic(), 0
        threading.Thread(target=flood.send, args=(data,)).start()
        while shown < 3 * len(data):
            shown += len(terminal.read(1))
        return FRAMES / (time.monotonic() - start)


def measure():
    data = tag_frames(range(FRAMES))
    rate, lost = watch(data)
    yield Figure(
        "`watch --json`",
        f"{rate:,.0f} frames/s, {lost} lost",
        f"miniterm as hex, {miniterm(data):,.0f} frames/s",
        "≥ 20,000, none lost",
        rate >= 20_000 and not lost,
    )
