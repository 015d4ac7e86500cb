import subprocess
import time
from statistics import median

from tests.benchmarks.figure import Figure
from tests.benchmarks.terminal import BARE_APP, Terminal
from tests.support import COMMAND

ROUNDS = 11


def until_shown(text, *command):
    start = time.monotonic()
    with Terminal(*command) as terminal:
        terminal.wait_for(text)
        return time.monotonic() - start


def whole_process(*command):
    start = time.monotonic()
    subprocess.run(command, check=True, capture_output=True)
    return time.monotonic() - start


def measure():
    rounds = [
        (
            until_shown("Ready", *BARE_APP),
            until_shown("Ports", COMMAND),
            whole_process(COMMAND, "ports"),
            until_shown("E0040100", COMMAND, "demo"),
        )
        for _ in range(ROUNDS)
    ]
    bare, app, ports, demo = map(median, zip(*rounds, strict=True))
    baseline = f"bare Textual app, {bare:.2f} s"
    for name, took, most in (("Start to first screen", app, 1.5), ("`rfidtui ports`", ports, 0.5)):
        measured = f"{took:.2f} s, {took / bare:.2f}×"
        yield Figure(name, measured, baseline, f"≤ {most}×", took <= most * bare)
    yield Figure("`rfidtui demo` to its first tag", f"{demo:.2f} s", "", "≤ 2 s", demo <= 2)
