"""The members of a calibration: cases, families of dams, and rows of a table."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, product
from pathlib import Path
from typing import Any

from pmcd_ot.assessment.loading import load_case, problems_of
from pmcd_ot.case.case import Case, beside, read_case
from pmcd_ot.case.dam_spec import DamCaseSpec
from pmcd_ot.case.plugins import Plugin
from pmcd_ot.errors import Faults, InputError
from pmcd_ot.notices import Notice
from pmcd_ot.reading.document import Document
from pmcd_ot.reading.record import Reading
from pmcd_ot.studies.calibration.observations import Observation, read_observations
from pmcd_ot.studies.calibration.spec import CalibrationSpec, FamilySpec, GroupSpec, SizeSpec
from pmcd_ot.studies.driver import check_task_count, fingerprint
from pmcd_ot.studies.variants import variant_name
from pmcd_ot.tasks import Parcel
from pmcd_ot.version import FORMAT

# The buttress dams of a family, in m.
PLATE_WIDTH = 8.0
PLATE_TOP_THICKNESS = 0.8
PILLAR_WIDTH = 2.0
_FAMILY_KEYS = ("height", "slope", "region", "contact", "drains")


@dataclass(frozen=True)
class Member:
    """A case to size and analyse: `data` for a family's dam, or else a case with changed `inputs`."""

    name: str
    group: str
    weight: float
    size: SizeSpec | None = None
    data: dict[str, Any] | None = None
    parcel: Parcel | None = field(default=None, repr=False)
    fingerprint: str | None = None
    inputs: dict[str, float] = field(default_factory=dict)
    plugins: tuple[Plugin, ...] = ()

    @property
    def is_of_family(self) -> bool:
        return self.parcel is None

    def case(self) -> Case:
        if self.parcel is None:
            return read_case(self.data or {}, self.plugins)
        return self.parcel.open().with_inputs(self.inputs)

    def identity(self, *work: object) -> object:
        """Return all that the result of this work on the member depends on, or None if that is not known."""
        if self.fingerprint is None:
            return None
        return repr(replace(self, weight=0.0)), work


# The members that were analysed, each with its outcome.
Done = Sequence[tuple[Member, dict[str, Any]]]


def _monolith(family: FamilySpec, height: float, slope: float, drains: bool) -> tuple[dict[str, Any], float]:
    """Return a section in the proportions that the manual gives, and the x of its crest's downstream edge in m."""
    front = slope * height
    toe = (slope + 1) * height + 10
    if family.type == "gravity":
        edge = front + 1.5 + 0.05 * height
        monolith: dict[str, Any] = {"section": [[0, 0], [toe, 0], [edge, height], [front, height]]}
        if drains:
            monolith["drains"] = {"distance": 1.0 + 0.05 * height, "gallery": "on_rock", "monitored": True}
        return monolith, edge
    plate_foot = 0.8 + 0.05 * height
    plate_back = front + PLATE_TOP_THICKNESS
    edge = max(plate_back, plate_foot) + 0.5
    pillar = {
        "name": "pillar",
        "width": PILLAR_WIDTH,
        "section": [[plate_foot, 0], [toe, 0], [edge, height], [plate_back, height]],
    }
    plate = [[0, 0], [plate_foot, 0], [plate_back, height], [front, height]]
    return {"type": "buttress", "width": PLATE_WIDTH, "section": plate, "bodies": [pillar]}, edge


def _family(
    study: CalibrationSpec, family: FamilySpec, group: str, weight: float, plugins: tuple[Plugin, ...]
) -> Iterator[Member]:
    for height, slope, region, contact, drains in product(*(getattr(family, key) for key in _FAMILY_KEYS)):
        monolith, edge = _monolith(family, height, slope, drains)
        name = f"{family.type}, {height:g} m, slope {slope:g}, {region}, {contact}"
        if drains:
            name += ", drains"
        data = {
            "format": FORMAT,
            "name": name,
            "consequence_class": study.consequence_class,
            "water": {"retention_level": height - family.freeboard},
            "ice": {"region": region},
            "monoliths": [monolith | {"contact": contact, "crack": study.crack}],
            "situations": study.situations,
            "limit_states": ["sliding", "overturning"],
        }
        size = SizeSpec(input="base_length", lower=edge + 0.05, upper=edge + 4 * height + 40)
        yield Member(name, group, weight, size, data, fingerprint=None if plugins else "family", plugins=plugins)


def _varied(case: Case, spec: GroupSpec, group: str, weight: float) -> Iterator[Member]:
    parcel = Parcel(case)
    digest = fingerprint(case)
    for values in product(*spec.vary.values()):
        inputs = dict(zip(spec.vary, values, strict=True))
        name = f"{case.name}, {variant_name(inputs)}" if inputs else case.name
        yield Member(name, group, weight, spec.size, parcel=parcel, fingerprint=digest, inputs=inputs)


def _count(group: GroupSpec) -> int:
    """Return the number of members to analyse. A table has none."""
    if group.family:
        return math.prod(len(getattr(group.family, key)) for key in _FAMILY_KEYS)
    return math.prod(map(len, group.vary.values())) if group.case else 0


class Population:
    """The checked groups of a study. Iterating gives the members to analyse; those of tables are in `observations`."""

    def __init__(self, study: CalibrationSpec, document: Document, folder: Path, plugins: tuple[Plugin, ...]) -> None:
        self.study = study
        self.document = document
        self.plugins = plugins
        self.groups = [
            group.name or Path(group.case or group.table or f"group {number}").stem
            for number, group in enumerate(study.population, 1)
        ]
        self.count = sum(map(_count, study.population))
        check_task_count(self.count, document.name)
        self.cases: dict[int, Case] = {}
        self.observations: list[Observation] = []
        self.table_notices: list[Notice] = []
        self.files: list[Path] = []
        self.readings: list[Reading] = []
        faults = Faults()
        for index, group in enumerate(study.population):
            with faults:
                self._read(index, group, folder)
        faults.check()

    def _read(self, index: int, group: GroupSpec, folder: Path) -> None:
        name = self.groups[index]
        if name in self.groups[:index]:
            raise InputError(self.document.fault(["population", index], f"two groups are named '{name}'"))
        if group.table:
            path = beside(folder, group.table)
            observations, reading = read_observations(path, name, group.weight)
            self.files.append(path)
            self.observations += observations
            self.readings.append(reading)
            self.table_notices += reading.notices
            return
        if group.case:
            case = load_case(beside(folder, group.case), plugins=self.plugins)
            self.cases[index] = case
            self.files += case.digests
            self.readings += case.all_readings
        try:
            if group.family:
                self._check_family(group.family)
            else:
                self._check_case(index, group)
        except InputError as error:
            causes = [f"{fault.key}: {fault.cause}" if fault.key else fault.cause for fault in error.faults]
            raise InputError(*(self.document.fault(["population", index], cause) for cause in causes)) from None

    def _check_family(self, family: FamilySpec) -> None:
        """Build one member for each word that could be misspelt, so that no task fails on a name."""
        first_numbers = {"height": family.height[:1], "slope": family.slope[:1], "drains": family.drains[:1]}
        for member in _family(self.study, family.model_copy(update=first_numbers), "", 1.0, self.plugins):
            for missing in problems_of(member.case()).not_assessed:
                if missing.requested:
                    raise InputError(f"a family's dams cannot be assessed in situation {missing.situation}")

    def _check_case(self, index: int, group: GroupSpec) -> None:
        case = next(self._members(index, group)).case()
        problems_of(case.with_inputs({group.size.input: group.size.upper} if group.size else {}))
        if group.size and not group.size.factor_of_safety and not isinstance(case.spec, DamCaseSpec):
            raise InputError("a formula case is sized to a factor_of_safety; give one")

    def _members(self, index: int, group: GroupSpec) -> Iterator[Member]:
        name = self.groups[index]
        if group.family:
            yield from _family(self.study, group.family, name, group.weight / _count(group), self.plugins)
        elif group.case:
            yield from _varied(self.cases[index], group, name, group.weight / _count(group))

    def firsts(self) -> list[Member]:
        """Return the first member of each group that has any."""
        firsts: list[Member] = []
        for index, group in enumerate(self.study.population):
            firsts += islice(self._members(index, group), 1)
        return firsts

    def __iter__(self) -> Iterator[Member]:
        for index, group in enumerate(self.study.population):
            yield from self._members(index, group)
