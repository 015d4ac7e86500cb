"""The app as its own process on an 80x24 pty, showing the Tags pane."""

import re
import tempfile
import threading
import time
from contextlib import contextmanager
from pathlib import Path

from tests.benchmarks.figure import Figure, p95
from tests.benchmarks.flood import NO_TAG, Flood, tag_frames
from tests.benchmarks.terminal import BARE_APP, Terminal
from tests.streams import uid
from tests.support import COMMAND

RATE, SECONDS, BURST = 5000, 60, 50


@contextmanager
def app(*flags):
    with Flood() as flood, Terminal(COMMAND, *flood.args, *flags) as terminal:
        terminal.wait_for("[2 Tags]")
        flood.armed.wait()
        terminal.output_during(1)
        yield flood, terminal


def in_background(function, *args):
    thread = threading.Thread(target=function, args=args)
    thread.start()
    return thread


def milliseconds_until(terminal, text):
    start = time.monotonic()
    terminal.wait_for(text)
    return (time.monotonic() - start) * 1000


def measure_load():
    total = RATE * SECONDS
    bursts = [tag_frames(n % 1000 for n in range(at, at + BURST)) for at in range(0, total, BURST)]
    with tempfile.TemporaryDirectory() as folder:
        capture, delays = Path(folder, "capture.jsonl"), []
        with app("--capture", capture) as (flood, terminal):
            stream = in_background(flood.send_paced, bursts, RATE / BURST)
            while stream.is_alive():
                for key, title in (("1", "[1 Ports]"), ("2", "[2 Tags]")):
                    terminal.type(key)
                    delays.append(milliseconds_until(terminal, title))
                    terminal.output_during(0.25)
            terminal.output_during(2)
            counted = int(re.findall(rb"rx (\d+)", terminal.recent)[-1])
        with capture.open("rb") as lines:
            frames = [line for line in lines if b'"raw"' in line and b'"request"' not in line]
    places = [place for place, line in enumerate(frames, 1) if b'"3031E004' in line]
    captured, uncounted = len(places), max(places[-1] - counted, 0)
    yield Figure(
        f"The app under {RATE:,} frames/s for {SECONDS} s",
        f"lost: {total - captured} from the capture, {uncounted} from the count; "
        f"key to screen {p95(delays):.0f} ms at p95",
        "a saturated 38400-baud line, 320 frames/s",
        "none lost, ≤ 100 ms",
        captured == total and not uncounted and p95(delays) <= 100,
    )


def measure_latency():
    delays = []
    with app() as (flood, terminal):
        for number in range(200):
            flood.send(tag_frames([number]))
            delays.append(milliseconds_until(terminal, uid(number).hex().upper()))
            terminal.output_during(0.1)
    took = p95(delays)
    yield Figure(
        "Tag on the wire to tag on the screen", f"{took:.0f} ms at p95", "", "≤ 50 ms", took <= 50
    )


def measure_memory():
    with Terminal(*BARE_APP) as terminal:
        terminal.wait_for("Ready")
        bare = terminal.megabytes
    sizes = []
    with app() as (flood, terminal):
        for first in range(0, 100_000, 10_000):  # each tag is in ten frames
            bursts = [
                tag_frames([*range(at, at + 10)] * 10) for at in range(first, first + 10_000, 10)
            ]
            stream = in_background(flood.send_paced, bursts, 100)
            while stream.is_alive():
                terminal.output_during(0.2)
            terminal.output_during(1)
            sizes.append(terminal.megabytes)
    yield Figure(
        "Memory after 1,000,000 frames and 100,000 tags",
        f"{sizes[-1]:.0f} MB",
        f"{sizes[0]:.0f} MB after a tenth, {sizes[4]:.0f} MB after half; bare app, {bare:.0f} MB",
        "≤ 120 MB, and level",
        sizes[-1] <= min(120, 1.1 * sizes[0]),
    )


def measure_output(seconds=20):
    with app() as (flood, terminal):
        terminal.output_during(5)
        before = terminal.cpu_seconds
        idle = len(terminal.output_during(seconds)) / seconds
        load = 100 * (terminal.cpu_seconds - before) / seconds
        bursts = [frame for n in range(10 * seconds) for frame in (tag_frames([n]), NO_TAG)]
        stream = in_background(flood.send_paced, bursts, 20)
        busy = len(terminal.output_during(seconds)) / seconds / 1000
        stream.join()
    measured = f"{idle:.0f} bytes/s, {load:.1f}% CPU"
    yield Figure(
        "Idle, with the stream running", measured, "", "0, under 2%", not idle and load < 2
    )
    yield Figure("Terminal output at 10 tags/s", f"{busy:.1f} kB/s", "", "≤ 8 kB/s", busy <= 8)
