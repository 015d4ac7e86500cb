"""One request and its reply on a pty, with a simulator in another process."""

import subprocess
import time
from statistics import median

import serial

from rfidtui.jobs.session import Session, Target
from rfidtui.readers.console import parse_line
from tests.benchmarks.figure import Figure
from tests.support import COMMAND

ROUNDS = 2000
READ_POWER = bytes.fromhex("52 50 31 51 50 54 00 00 C8 03")


def milliseconds(action):
    times = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return median(times) * 1000


def measure():
    command = [COMMAND, "sim", "identcontrol", "--unpaced", "--empty"]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, text=True, **pipes) as simulator:
        try:
            port = simulator.stdout.readline().strip()
            with serial.Serial(port, 38400, timeout=1) as line:
                bare = milliseconds(lambda: (line.write(READ_POWER), line.read(6)))
            with Session(Target(port, "identcontrol")) as session:
                request = parse_line(session.device.protocol(None), "RP1QPT.00.00")
                ours = milliseconds(lambda: session.engine.call(lambda d: d.perform(request)))
        finally:
            simulator.terminate()
    added = ours - bare
    baseline = f"bare pyserial, {bare:.2f} ms"
    yield Figure(
        "Engine time added to a request", f"{added:.2f} ms", baseline, "≤ 0.5 ms", added <= 0.5
    )
