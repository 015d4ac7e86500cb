"""Everything that the rest of the program knows about one kind of reader."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum

from rfidtui.core.fields import Value
from rfidtui.core.frames import Span
from rfidtui.core.image import ImageSizes
from rfidtui.core.operations import OperationTable
from rfidtui.core.registers import Register
from rfidtui.readers.driver import Driver
from rfidtui.readers.protocol import Protocol
from rfidtui.sim.simulator import Simulator


class Route(StrEnum):
    SERIAL = "serial"
    TCP = "tcp"
    IMAGE = "process image"


@dataclass(frozen=True, kw_only=True, eq=False)
class Device:
    name: str  # what -d takes
    title: str
    family: str  # a profile of one family applies over all its wire forms
    route: Route
    operations: OperationTable
    registers: tuple[Register, ...]  # all that any model or head of the family has
    # Takes the link's image sizes; with None, a process-image form assumes its largest.
    protocol: Callable[[ImageSizes | None], Protocol]
    driver: type[Driver]
    simulator: Callable[[str], Simulator]  # takes a model; raises InputError for an unknown one
    models: Mapping[str, str]  # simulated models and what they are; the first is the default
    bauds: tuple[int, ...] = ()  # the factory rate first, then by likelihood
    probe: str | None = None  # a console line that identifies it and harms no other family
    shared: bool = False  # a PLC may be driving the same reader
    image: ImageSizes | None = None  # the image's size where the user gives none
    # The manual's rules between fields, by name, as a sentence for each rule that is broken.
    # A rule about a field that is not given is not judged.
    conflicts: Callable[[Mapping[str, Value]], list[str]] = lambda values: []
    explain_diagnostics: Callable[[bytes], tuple[Span, ...]] | None = None
