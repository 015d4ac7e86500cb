"""Prints each figure beside its baseline. `python -m tests.benchmarks [NAME...]`; needs Linux."""

import compileall
import os
import sys
import tempfile
from pathlib import Path

import rfidtui
from tests.benchmarks import app_load, engine_time, start, throughput, wire_time

BENCHMARKS = {
    "start": start.measure,
    "engine": engine_time.measure,
    "wire": wire_time.measure,
    "watch": throughput.measure,
    "load": app_load.measure_load,
    "latency": app_load.measure_latency,
    "memory": app_load.measure_memory,
    "output": app_load.measure_output,
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"No benchmark {', '.join(unknown)}. Choose from {', '.join(BENCHMARKS)}.")
compileall.compile_dir(Path(rfidtui.__file__).parent, quiet=1)  # as installing a wheel does
with tempfile.TemporaryDirectory() as home:
    os.environ.update(XDG_CONFIG_HOME=home, XDG_DATA_HOME=home)
    print("| Figure | Measured | Baseline | Target | |\n|---|---|---|---|---|")
    for name in sys.argv[1:] or BENCHMARKS:
        for figure in BENCHMARKS[name]():
            print(figure, flush=True)
