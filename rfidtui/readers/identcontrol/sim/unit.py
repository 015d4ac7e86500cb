"""The simulated IDENTControl, whatever its wire form."""

from abc import abstractmethod
from collections.abc import Callable, Mapping

from rfidtui.core.operations import Request
from rfidtui.core.text import slug
from rfidtui.readers.identcontrol import heads
from rfidtui.readers.identcontrol.operations import ALL_HEADS, TAG_ACTIONS, action_of
from rfidtui.readers.identcontrol.sim import stock
from rfidtui.readers.identcontrol.sim.head import SimHead
from rfidtui.readers.identcontrol.sim.high_frequency import Iqh1Head, Iqh2Head, Iqh3Head
from rfidtui.readers.identcontrol.sim.low_frequency import Head125, Head250
from rfidtui.readers.identcontrol.sim.plants import unit_plants
from rfidtui.readers.identcontrol.sim.runner import Answer, Runner
from rfidtui.readers.identcontrol.status import NO_HEAD, NO_TAG, OK, REFUSED, RESTARTED
from rfidtui.sim.simulator import Plant, Simulator, unknown_model

SENSOR, EMPTY = "trigger", "none"

_HEADS: dict[str, Callable[[], SimHead]] = {
    "iqh3": lambda: Iqh3Head(heads.IQH3, "IQH3-F115-V1", "1833061", stock.iqh3_stock()),
    "iqh1": lambda: Iqh1Head(heads.IQH1, "IQH1-FP-V1", "1831422", stock.iso_stock()),
    "iqh2": lambda: Iqh2Head(heads.IQH2, "IQH2-FP-V1", "1832007", stock.mifare_stock()),
    "iph": lambda: Head125(heads.IPH, "IPH-L2-V1", "1831420", stock.iph_stock()),
    "ish": lambda: Head250(heads.ISH, "ISH-FP-V1", "1830597", stock.ish_stock()),
}


class SimUnit(Simulator):
    """A trigger sensor fires while a tag is in front of the head that it is assigned to."""

    has_multi_frame = False

    def __init__(self, model: str) -> None:
        names = [slug(name) for name in model.split(",")]
        known = [*_HEADS, SENSOR, EMPTY]
        if len(names) not in (1, 2, 4) or not set(names).issubset(known):
            raise unknown_model(model, f"1, 2 or 4 of {', '.join(known)}, joined by commas")
        plugged = dict(enumerate(names, 1))
        self.numbers = tuple(plugged)
        self.runners = {
            number: Runner(number, _HEADS[name](), self.emit, self.has_multi_frame)
            for number, name in plugged.items()
            if name in _HEADS
        }
        super().__init__({number: runner.head.field for number, runner in self.runners.items()})
        self.sensors = {number for number, name in plugged.items() if name == SENSOR}
        self.multiplex = 0
        self.tag_types = dict.fromkeys(self.numbers, heads.AUTO)
        for number, name in plugged.items():
            if name == "iqh2":  # a Mifare UID does not say which chip it is
                self.set_type(number, 42)
        self.triggers = dict.fromkeys(self.numbers, (0, 0))  # by sensor: head and mode
        self.stored: dict[int, Request] = {}  # by CS
        self._last: dict[int, Request] = {}
        self._waiting: dict[int, Request] = {}  # for a trigger
        self._firing: dict[int, bool] = {}

    @abstractmethod
    def emit(self, answer: Answer) -> None:
        """Frame a reply and send it."""

    def head(self, number: int) -> SimHead | None:
        return self.runners[number].head if number in self.runners else None

    def set_type(self, number: int, tag_type: int) -> None:
        self.tag_types[number] = tag_type
        self.runners[number].head.set_type(tag_type)

    def set_trigger(self, sensor: int, head: int, mode: int) -> None:
        for number in (head, self.triggers[sensor][0]):
            self._stop(number)
        self.triggers[sensor] = head, mode
        self._firing[sensor] = self._fires(sensor)

    def plants(self) -> Mapping[str, Plant]:
        return unit_plants(self)

    def tick(self, now: float) -> None:
        for sensor, (head, mode) in self.triggers.items():
            if mode and (firing := self._fires(sensor)) != self._firing[sensor]:
                self._firing[sensor] = firing
                self.emit(Answer(self._last.get(sensor), sensor, OK if firing else NO_TAG))
                if head in self.runners:
                    self.runners[head].standing = None
                    if firing and head in self._waiting:
                        self.runners[head].start(self._waiting[head])
        for runner in self.runners.values():
            runner.poll()

    def restart(self, now: float) -> None:
        for number, runner in self.runners.items():
            self._stop(number)
            runner.head.restart()
            runner.head.set_type(self.tag_types[number])
        self.announce_restart()
        for number, request in self.stored.items():
            self._to_channel(number, request)

    def announce_restart(self) -> None:
        self.emit(Answer(None, 0, RESTARTED))

    def execute(self, request: Request, now: float) -> None:
        code, args = request.code, request.args
        if code == "RS":
            self.restart(now)
        elif code == "MM":
            self.multiplex = args["mode"]
            for number in self.numbers:
                self.emit(Answer(request, number, OK if number in self.runners else NO_HEAD))
        elif request.channel == ALL_HEADS:
            for number in self.numbers:
                self._to_channel(number, request)
        elif request.channel not in self.numbers or args.get("head", 0) > len(self.numbers):
            self.emit(Answer(request, request.channel or 0, REFUSED))
        elif code == "TM":
            sensor = args["channel"]
            self.set_trigger(sensor, args["head"], args["mode"])
            self._last[sensor] = request
            resting = args["mode"] and not self._firing[sensor]
            self.emit(Answer(request, sensor, NO_TAG if resting else OK))
        else:
            self._to_channel(args["channel"], request)

    def _to_channel(self, number: int, request: Request) -> None:
        code, runner = request.code, self.runners.get(number)
        if runner is None:
            self.emit(Answer(request, number, NO_HEAD))
            return
        if code == "CS":
            self.stored.pop(number, None)
            if request.args["mode"] and number in self._last:
                self.stored[number] = self._last[number]
            self.emit(Answer(request, number, OK))
            return
        self._stop(number)
        self._last[number] = request
        sensors = [s for s, (head, mode) in self.triggers.items() if mode and head == number]
        if code == "QU":
            self.emit(Answer(request, number, OK))
        elif code == "CT":
            known = request.args["type"] in heads.UNKNOWN.labels
            if known:
                self.set_type(number, request.args["type"])
            self.emit(Answer(request, number, OK if known else REFUSED))
        elif sensors and action_of(request.operation) in TAG_ACTIONS:
            self._waiting[number] = request
            self.emit(Answer(request, number, OK))
            if self._firing[sensors[0]]:
                runner.start(request)
        else:
            runner.start(request)

    def _stop(self, number: int) -> None:
        self._waiting.pop(number, None)
        if number in self.runners:
            self.runners[number].standing = None

    def _fires(self, sensor: int) -> bool:
        head, mode = self.triggers[sensor]
        watched = self.fields.get(head) or next(iter(self.fields.values()), None)
        damped = sensor in self.sensors and bool(watched and watched.tags)
        return damped != (mode == 2)
