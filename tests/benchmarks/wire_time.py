"""Whole jobs on paced simulators, against the wire time of the fewest frames that could do them."""

import time
from statistics import median

from rfidtui.core.risk import Risk
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.memory import read_user
from rfidtui.jobs.profile import parse_profile
from rfidtui.jobs.profile_compare import plan_profile
from rfidtui.jobs.registers import read_settings
from rfidtui.jobs.session import Session, Target
from rfidtui.jobs.tags import pick_tag
from rfidtui.readers.console import parse_line
from tests.benchmarks.figure import Figure

ROUNDS = 5
REST = 0.2  # seconds before each job, so that no earlier pause counts
LEUZE_PAUSE = 0.15

# Bytes of request and reply together.
RP, WP, SR, SF = 10 + 4, 10 + 4, 11 + 4, 5 + 12  # an RP, WP or SR without its data
GS = 4 + len("0 TO:0 BD:38400 HD1:099 HD2:099 MM:0 TM1:00 TM2:00") + 2
IQH3_PARAMETER_BYTES = 10 * 1 + 8 + 3 * 2  # ten of one byte, OH, PT, ST, TE; and an empty TI


def leuze_g(count):
    return 8 + 6 + 2 * count


def leuze_c(count):
    return 6 + 2 * count + 5


def read_all(driver, session, turn):
    read_settings(driver, 1)


def set_tag_type(driver):
    driver.perform(parse_line(driver.protocol, "CT133"))


def dump(driver, session, turn):
    assert len(read_user(driver, pick_tag(driver, 1))) == 2000


def applying(*profiles):
    """Each turn changes every value that the turn before has set."""

    def apply(driver, session, turn):
        heading = f'format = 1\ndevice = "{session.device.name}"\n'
        plan = plan_profile(driver, parse_profile(heading + profiles[turn % 2], "benchmark"))
        apply_plan(driver, plan, session.journal, fresh=True)  # as `--yes` does

    return apply


IQH3_PROFILE = "[channel.1]\nPT = {0}\nTA = {0}\nE5 = {0}\nQW = {0}\nNT = {0}\n"
LEUZE_PROFILE = "[registers]\ntrigger-time = {0}\noutput-time = {0}\n"
JOBS = (
    ("Read all registers, Leuze", "leuze", read_all, leuze_g(0x58), 0),
    ("Read all registers, IQH3", "identcontrol", read_all, GS + 15 * RP + IQH3_PARAMETER_BYTES, 0),
    ("Dump a 2,000-byte IQC33", "identcontrol", dump, SF + 16 * SR + 2000, 0),
    (
        "Apply a profile, Leuze",
        "leuze",
        applying(LEUZE_PROFILE.format(600), LEUZE_PROFILE.format(900)),
        2 * leuze_g(16) + leuze_c(4),  # the manual shows the reply to a G only from address 00
        2 * LEUZE_PAUSE,
    ),
    (
        "Apply a profile, IQH3",
        "identcontrol",
        applying(IQH3_PROFILE.format(3), IQH3_PROFILE.format(4)),
        5 * (2 * RP + WP) + 3 * 6,
        0,
    ),
)


def seconds(session, job, turn):
    time.sleep(REST)
    start = time.perf_counter()
    session.engine.call(lambda driver: job(driver, session, turn), Risk.STORED)
    return time.perf_counter() - start


def measure():
    for name, device, job, size, pauses in JOBS:
        with Session(Target(f"sim://{device}")) as session:
            session.identity()
            field = session.wire.simulator.fields[1]
            field.remove()
            if job is dump:
                field.place(next(tag for tag in field.stock if tag.chip.name == "IQC33"))
                session.engine.call(set_tag_type, Risk.STORED)
            took = median(seconds(session, job, turn) for turn in range(ROUNDS))
            fewest = size * 10 / session.engine.status.baud + pauses
        measured = f"{took * 1000:.0f} ms, {took / fewest:.2f}×"
        baseline = f"{size} bytes{' and pauses' if pauses else ''}, {fewest * 1000:.0f} ms"
        yield Figure(name, measured, baseline, "≤ 1.1×", took <= 1.1 * fewest)
