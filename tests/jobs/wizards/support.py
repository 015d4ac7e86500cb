"""Walking a wizard with no front end, and looking inside the simulators."""

from rfidtui.chips import ipc03
from rfidtui.core.errors import RfidError
from rfidtui.jobs.wizards.steps import Ask
from rfidtui.jobs.wizards.walk import Walk
from rfidtui.readers.registry import DEVICE_NAMES, find_device
from rfidtui.sim.tags import Ipc03Tag

IPC03_READERS = [name for name in DEVICE_NAMES if name != "leuze"]
OLD, NEW = bytes.fromhex("5EC2E7A1"), bytes.fromhex("C0FFEE42")
CHANGE = {"password": OLD.hex(), "new-password": NEW.hex(), "new-password-again": NEW.hex()}


def model_of(device):
    """A model whose channel 1 has a head for the IPC03, if the reader has one at all."""
    models = find_device(device).models
    return "iph" if "iph" in models else next(iter(models))


def place_ipc03(sim, uid="04C3A71E", password=OLD):
    tag = Ipc03Tag(bytes.fromhex(uid), b"CARRIER 0052")
    tag.write(ipc03.PASSWORD_WORD, password)
    return sim.fields[1].place(tag)


def place_chip(sim, chip, channel=1):
    field = sim.fields[channel]
    return field.place(next(tag for tag in field.stock if tag.chip.name == chip))


def fixcode_case(device, sim):
    """A rewritable kind, and a function that gives the code of the tag that was placed for it."""
    if device == "iph350":
        tag = place_chip(sim, "e5550")
        return "e5550-rewritable", lambda: tag.imitated_code
    kind, chip = ("ipc10", "IPC10") if device == "ipt-interbus" else ("ipc11-rewritable", "IPC11")
    tag = place_chip(sim, chip)
    return kind, lambda: tag.uid


def two_writable_tags(sim):
    return [tag for tag in sim.fields[1].stock if tag.chip.user_size and tag.uid][:2]


def head_of(sim):
    return sim.runners[1].head if hasattr(sim, "runners") else sim.head


def in_password_mode(sim):
    head = head_of(sim)
    return head.password_mode if hasattr(head, "password_mode") else head.password is not None


def files_in(*folders):
    return [path for folder in folders for path in folder.rglob("*") if path.is_file()]


def reveals(data, password):
    spellings = password.hex(), password.hex(" "), password.hex(".")
    return password in data or any(text.encode() in data.lower() for text in spellings)


class Guide:
    """Answers each question from `answers` or by its default, and consents to every step."""

    def __init__(self, bench, kind, answers=(), channel=1):
        self.bench = bench
        self.answers = dict(answers)
        self.walk = bench.call(lambda driver: Walk(kind(driver, channel, bench.journal)))
        self.news = []
        self.walk.wizard.on_news = self.news.append

    def go(self, until=None):
        """To the end, or to the step of that title."""
        walk = self.walk
        while (step := walk.step) and walk.title != until:
            if isinstance(step, Ask):
                walk.answer(self.answers.get(step.name, step.default))
            else:
                self.bench.call(walk.perform, step.risk)
        return self

    def attempt(self):
        """The error that stops it, if one does."""
        try:
            self.go()
        except RfidError as error:
            return error
        return None

    @property
    def account(self):
        return " ".join(self.walk.account())

    @property
    def facts(self):
        return self.walk.facts()

    @property
    def warnings(self):
        return " ".join(self.walk.step.warnings)
