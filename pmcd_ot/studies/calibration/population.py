"""The members of a calibration: cases, families of dams, and rows of a table."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice, product
from pathlib import Path
from typing import Any

from pmcd_ot.assessment.loading import load_case, problems_of
from pmcd_ot.case.case import Case, beside, read_case
from pmcd_ot.case.dam_spec import DamCaseSpec
from pmcd_ot.case.plugins import Plugin
from pmcd_ot.errors import Faults, InputError
from pmcd_ot.reading.document import Document
from pmcd_ot.reading.record import Reading
from pmcd_ot.reading.tables.cells import as_text
from pmcd_ot.reading.tables.summaries import is_summary_label
from pmcd_ot.reading.tables.table import read_table
from pmcd_ot.reading.text import fold
from pmcd_ot.studies.calibration.spec import CalibrationSpec, FamilySpec, GroupSpec, SizeSpec
from pmcd_ot.studies.driver import check_task_count, fingerprint
from pmcd_ot.tasks import Parcel
from pmcd_ot.version import FORMAT

PLATE_WIDTH, PILLAR_WIDTH = 8.0, 2.0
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

    def case(self) -> Case:
        return self.parcel.open().with_inputs(self.inputs) if self.parcel else read_case(self.data or {}, self.plugins)

    def identity(self, *work: object) -> object:
        """Return all that the result of this work on the member depends on, or None if that is not known."""
        if self.fingerprint is None:
            return None
        return repr(replace(self, weight=0.0)), work


@dataclass(frozen=True)
class Observation:
    """A row of a table of factors of safety and β."""

    member: str
    group: str
    weight: float
    limit_state: str
    factor_of_safety: float | None
    beta: float


def _monolith(family: FamilySpec, height: float, slope: float, drains: bool) -> tuple[dict[str, Any], float]:
    """A section in the proportions that docs/how-to/calibrate.md gives, and the x of its crest's downstream edge."""
    front, toe = slope * height, (slope + 1) * height + 10
    if family.type == "gravity":
        edge = front + 1.5 + 0.05 * height
        monolith: dict[str, Any] = {"section": [[0, 0], [toe, 0], [edge, height], [front, height]]}
        if drains:
            monolith["drains"] = {"distance": 1.0 + 0.05 * height, "gallery": "on_rock", "monitored": True}
        return monolith, edge
    foot, top = 0.8 + 0.05 * height, 0.8
    edge = max(front + top, foot) + 0.5
    pillar = {
        "name": "pillar",
        "width": PILLAR_WIDTH,
        "section": [[foot, 0], [toe, 0], [edge, height], [front + top, height]],
    }
    plate = [[0, 0], [foot, 0], [front + top, height], [front, height]]
    return {"type": "buttress", "width": PLATE_WIDTH, "section": plate, "bodies": [pillar]}, edge


def _family(
    study: CalibrationSpec, family: FamilySpec, group: str, weight: float, plugins: tuple[Plugin, ...]
) -> Iterator[Member]:
    for height, slope, region, contact, drains in product(*(getattr(family, key) for key in _FAMILY_KEYS)):
        monolith, edge = _monolith(family, height, slope, drains)
        name = f"{family.type}, {height:g} m, slope {slope:g}, {region}, {contact}{', drains' * drains}"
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
        yield Member(
            name,
            group,
            weight,
            size,
            data,
            fingerprint=None if plugins else "family",
            plugins=plugins,
        )


def _observations(path: Path, group: str, weight: float) -> tuple[list[Observation], Reading]:
    table = read_table(path, {"factor": ("factor_of_safety", "safety_factor"), "beta": ("β",)})
    factor, beta = table.column("factor", "factor_of_safety", "safety_factor"), table.column("beta", "β")
    name, mode, own_group = (table.column("name", "member"), table.column("limit_state", "mode"), table.column("group"))
    found: list[Observation] = []
    faults = Faults()
    for row in table.rows:
        with faults:
            if is_summary_label(as_text(next(cell for cell in row.cells if cell != ""))):
                raise InputError(table.fault(row, None, "this row is a summary of the others; remove it"))
            share, value = table.number(row, table.column("weight")), table.number(row, beta)
            if value is None or abs(value) > 100 or (share or 0) < 0:
                raise InputError(
                    table.fault(row, None, "a row needs a β within ±100, and a weight that is not negative")
                )
            member = row.at(name) if row.at(name) != "" else f"row {len(found) + 1}"
            labels = [
                f"{cell:g}" if isinstance(cell, float) else cell
                for cell in (member, row.at(own_group) or group, row.at(mode) or "given")
            ]
            found.append(
                Observation(
                    labels[0],
                    labels[1],
                    1.0 if share is None else share,
                    fold(labels[2]).strip("_.,:;") or "given",
                    table.number(row, factor),
                    value,
                )
            )
    faults.check()
    total = sum({(item.group, item.member): item.weight for item in found}.values())
    if not total:
        raise InputError(table.fault(table.header, None, "every weight is zero"))
    return [replace(item, weight=weight * item.weight / total) for item in found], table.reading()


class Population:
    def __init__(self, study: CalibrationSpec, document: Document, folder: Path, plugins: tuple[Plugin, ...]) -> None:
        self.study, self.document, self.plugins = study, document, plugins
        self.groups = [
            group.name or Path(group.case or group.table or f"group {i}").stem
            for i, group in enumerate(study.population, 1)
        ]
        self.count = sum(map(_count, study.population))
        check_task_count(self.count, document.name)
        self.cases: dict[int, Case] = {}
        self.observations: list[Observation] = []
        self.files: list[Path] = []
        self.readings: list[Reading] = []
        faults = Faults()
        for index, group in enumerate(study.population):
            with faults:
                if self.groups.index(self.groups[index]) != index:
                    raise InputError(
                        document.fault(["population", index], f"two groups are named '{self.groups[index]}'")
                    )
                if group.table:
                    self.files.append(beside(folder, group.table))
                    observations, reading = _observations(self.files[-1], self.groups[index], group.weight)
                    self.observations += observations
                    self.readings.append(reading)
                    continue
                if group.case:
                    self.cases[index] = load_case(beside(folder, group.case), plugins=plugins)
                    self.files += self.cases[index].digests
                    self.readings += self.cases[index].all_readings
                self._check(index, group)
        faults.check()

    def _check(self, index: int, group: GroupSpec) -> None:
        """Build one member for each word that could be misspelt, so that no task fails on a name."""
        try:
            if family := group.family:
                plain = {"height": family.height[:1], "slope": family.slope[:1], "drains": family.drains[:1]}
                for member in _family(self.study, family.model_copy(update=plain), "", 1.0, self.plugins):
                    problems = problems_of(member.case())
                    if missing := [item for item in problems.not_assessed if item.requested]:
                        raise InputError(f"a family's dams cannot be assessed in situation {missing[0].situation}")
                return
            member = next(self._members(index, group))
            problems_of(member.case().with_inputs({group.size.input: group.size.upper} if group.size else {}))
            if group.size and not group.size.factor_of_safety and not isinstance(self.cases[index].spec, DamCaseSpec):
                raise InputError("a formula case is sized to a factor_of_safety; give one")
        except InputError as error:
            causes = (f"{f.key}: {f.cause}" if f.key else f.cause for f in error.faults)
            raise InputError(*(self.document.fault(["population", index], cause) for cause in causes)) from None

    def _members(self, index: int, group: GroupSpec) -> Iterator[Member]:
        name, weight = self.groups[index], group.weight / max(_count(group), 1)
        if group.family:
            yield from _family(self.study, group.family, name, weight, self.plugins)
        elif group.case:
            case = self.cases[index]
            parcel, own = Parcel(case), fingerprint(case)
            for values in product(*group.vary.values()):
                inputs = dict(zip(group.vary, values, strict=True))
                label = ", ".join([case.name, *(f"{key} = {value:g}" for key, value in inputs.items())])
                yield Member(label, name, weight, group.size, None, parcel, own, inputs)

    def firsts(self) -> list[Member]:
        """One member of each group that has any."""
        return [
            member
            for index, group in enumerate(self.study.population)
            for member in islice(self._members(index, group), 1)
        ]

    def __iter__(self) -> Iterator[Member]:
        for index, group in enumerate(self.study.population):
            yield from self._members(index, group)


def _count(group: GroupSpec) -> int:
    if group.family:
        return math.prod(len(getattr(group.family, key)) for key in _FAMILY_KEYS)
    return math.prod(map(len, group.vary.values())) if group.case else 0
