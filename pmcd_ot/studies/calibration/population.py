"""The members of a calibration: cases, families of dams, and rows of a table."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import islice, product
from pathlib import Path
from typing import Any

from pmcd_ot.assessment.loading import load_case, problems_of
from pmcd_ot.case.case import Case, beside, read_case
from pmcd_ot.case.dam_spec import DamCaseSpec
from pmcd_ot.case.plugins import Plugin
from pmcd_ot.catalogue.entries import Catalogue, load_catalogue
from pmcd_ot.dam.part import FailureMode
from pmcd_ot.errors import Faults, InputError
from pmcd_ot.notices import Notice
from pmcd_ot.reading.document import Document
from pmcd_ot.reading.record import Reading
from pmcd_ot.reading.text import read_bytes
from pmcd_ot.studies.calibration.observations import Observation, read_observations
from pmcd_ot.studies.calibration.spec import CalibrationSpec, FamilySpec, GroupSpec, SizeSpec
from pmcd_ot.studies.driver import Identity, check_task_count, fingerprint
from pmcd_ot.studies.plugin_digest import plugin_digests
from pmcd_ot.studies.variants import variant_name
from pmcd_ot.tasks import Parcel
from pmcd_ot.version import FORMAT

# The buttress dams of a family, in m.
PLATE_WIDTH = 8.0
PLATE_TOP_THICKNESS = 0.8
PILLAR_WIDTH = 2.0
_FAMILY_KEYS = ("height", "slope", "region", "contact", "drains")
FAMILY_SIZE = "base_length"


@cache
def _catalogue(paths: tuple[str, ...], digests: tuple[str, ...]) -> Catalogue:
    return load_catalogue(*paths)


@dataclass(frozen=True)
class Overlays:
    """Files that amend the catalogue. With `digests`, a changed file changes the identity of the tasks."""

    paths: tuple[str, ...] = ()
    digests: tuple[str, ...] = ()

    @classmethod
    def of(cls, folder: Path, names: Iterable[str]) -> Overlays:
        paths = [beside(folder, name).resolve() for name in names]
        return cls(tuple(map(str, paths)), tuple(hashlib.sha256(read_bytes(path)).hexdigest() for path in paths))

    def applied(self, case: Case) -> Case:
        """Return the case with these files laid over its own overlays."""
        if not self.paths:
            return case
        own = Overlays.of(Path(), map(str, case.catalogue.overlays))
        return replace(case, catalogue=_catalogue(own.paths + self.paths, own.digests + self.digests))


@dataclass(frozen=True)
class Member:
    """A case to size and analyse: `data` for a family's dam, or else a case with changed `inputs`.

    `dimensions` are the numbers that its costs may depend on, by their names in a formula.
    """

    name: str
    group: str
    weight: float
    size: SizeSpec | None = None
    data: dict[str, Any] | None = None
    parcel: Parcel | None = field(default=None, repr=False)
    fingerprint: str | None = None
    inputs: dict[str, float] = field(default_factory=dict)
    plugins: tuple[Plugin, ...] = ()
    overlays: Overlays = Overlays()
    dimensions: dict[str, float] = field(default_factory=dict)
    is_dam: bool = True

    @property
    def follows_criteria(self) -> bool:
        """Whether it is sized by the deterministic criteria, if the study has any."""
        return self.is_dam and self.size is not None and self.size.factor_of_safety is None

    def has_rule(self, criteria: str | None) -> bool:
        """Return whether it needs no economic target for its size, in a study with these criteria."""
        if self.size is None or self.size.factor_of_safety is not None:
            return True
        return self.is_dam and criteria is not None

    @property
    def is_of_family(self) -> bool:
        return self.parcel is None

    def case(self) -> Case:
        if self.parcel is None:
            return self.overlays.applied(read_case(self.data or {}, self.plugins))
        return self.parcel.open().with_inputs(self.inputs)

    def case_at(self, size: float | None) -> Case:
        """Return the case with its sized input set. None stands for the case as it is given."""
        if self.size is None or size is None:
            return self.case()
        return self.case().with_inputs({self.size.input: size})

    def identity(self, *work: object) -> object:
        """Return all that the result of this work on the member depends on, or None if that is not known."""
        if self.fingerprint is None:
            return None
        plugins = self.plugins if self.parcel is None else self.parcel.open().plugins
        return Identity((repr(replace(self, weight=0.0)), work), plugins)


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


def _modes_of_plugins(plugins: Iterable[Plugin], monolith: dict[str, Any]) -> list[str]:
    """Return the plug-ins' failure modes that a case with this monolith would assess by default."""
    modes = [part for plugin in plugins for part in plugin.parts if isinstance(part, FailureMode) and part.default]
    return [mode.name for mode in modes if mode.needs is None or mode.needs in monolith]


def _family(
    study: CalibrationSpec,
    family: FamilySpec,
    group: str,
    weight: float,
    plugins: tuple[Plugin, ...],
    overlays: Overlays,
) -> Iterator[Member]:
    digests = plugin_digests(plugins)
    digest = None if digests is None else f"family {digests}"
    for height, slope, region, contact, drains in product(*(getattr(family, key) for key in _FAMILY_KEYS)):
        monolith, edge = _monolith(family, height, slope, drains)
        name = f"{family.type}, {height:g} m, slope {slope:g}, {region}, {contact}"
        if drains:
            name += ", drains"
        monolith_keys = monolith | {"contact": contact, "crack": study.crack}
        data = {
            "format": FORMAT,
            "name": name,
            "consequence_class": study.consequence_class,
            "water": {"retention_level": height - family.freeboard},
            "ice": {"region": region},
            "monoliths": [monolith_keys],
            "situations": study.situations,
            "limit_states": ["sliding", "overturning", *_modes_of_plugins(plugins, monolith_keys)],
        }
        size = SizeSpec(input=FAMILY_SIZE, lower=edge + 0.05, upper=edge + 4 * height + 40)
        yield Member(
            name,
            group,
            weight,
            size,
            data,
            fingerprint=digest,
            plugins=plugins,
            overlays=overlays,
            dimensions={"height": height, "slope": slope},
        )


def _varied(case: Case, spec: GroupSpec, group: str, weight: float) -> Iterator[Member]:
    parcel = Parcel(case)
    digest = fingerprint(case)
    for values in product(*spec.vary.values()):
        inputs = dict(zip(spec.vary, values, strict=True))
        name = f"{case.name}, {variant_name(inputs)}" if inputs else case.name
        dimensions = {key.replace(".", "_"): value for key, value in inputs.items()}
        yield Member(
            name,
            group,
            weight,
            spec.size,
            parcel=parcel,
            fingerprint=digest,
            inputs=inputs,
            dimensions=dimensions,
            is_dam=isinstance(case.spec, DamCaseSpec),
        )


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
        self.overlays = Overlays.of(folder, study.catalogue)
        self.catalogue = load_catalogue(*self.overlays.paths)
        self.groups = [
            group.name or Path(group.case or group.table or f"group {number}").stem
            for number, group in enumerate(study.population, 1)
        ]
        self.count = sum(map(_count, study.population))
        check_task_count(self.count, document.name)
        self.cases: dict[int, Case] = {}
        self.observations: list[Observation] = []
        self.table_notices: list[Notice] = []
        self.files = [Path(path) for path in self.overlays.paths]
        # By the name of a group in the results, of which a table may bring several.
        self.specs = dict(zip(self.groups, study.population, strict=True))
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
            for observation in observations:
                self.specs.setdefault(observation.group, group)
            self.readings.append(reading)
            self.table_notices += reading.notices
            return
        if group.case:
            case = load_case(beside(folder, group.case), plugins=self.plugins)
            self.cases[index] = self.overlays.applied(case)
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
        for member in _family(
            self.study, family.model_copy(update=first_numbers), "", 1.0, self.plugins, self.overlays
        ):
            for missing in problems_of(member.case()).not_assessed:
                if missing.requested:
                    raise InputError(f"a family's dams cannot be assessed in situation {missing.situation}")

    def _check_case(self, index: int, group: GroupSpec) -> None:
        case = next(self._members(index, group)).case()
        problems_of(case.with_inputs({group.size.input: group.size.upper} if group.size else {}))
        is_sized_otherwise = self.study.economic or isinstance(case.spec, DamCaseSpec)
        if group.size and not group.size.factor_of_safety and not is_sized_otherwise:
            raise InputError(
                "a formula case is sized to a factor_of_safety; give one, or give the study the key economic"
            )

    def _members(self, index: int, group: GroupSpec) -> Iterator[Member]:
        name = self.groups[index]
        if group.family:
            yield from _family(
                self.study, group.family, name, group.weight / _count(group), self.plugins, self.overlays
            )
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
