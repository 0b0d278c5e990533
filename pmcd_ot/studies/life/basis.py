"""What the studies of a life have in common: their record, and its account of their basis."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar

from pydantic import computed_field

from pmcd_ot.assessment.description import run_record
from pmcd_ot.assessment.notices import acknowledged
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.catalogue.service import MOST_YEARS, CarriedLoad
from pmcd_ot.errors import InputError
from pmcd_ot.notices import Kind, Notice
from pmcd_ot.notices.codes.lives import STUDY_IS_EXTENSION
from pmcd_ot.reliability.lifetime.life import Life
from pmcd_ot.results.records import Record, Run
from pmcd_ot.studies.life.notices import responses_of
from pmcd_ot.studies.life.structure import Structure
from pmcd_ot.studies.study import Study


class Renewal(Record):
    """The random variables that are drawn anew each year, and those that are drawn once for life."""

    yearly: list[str] = []
    once: list[str] = []


class LifeStudy(Study):
    """`evidence` lists what is credited as survived. `first_year` is the year that the case is assessed for."""

    sentence_lists: ClassVar[Mapping[str, Kind]] = {"warnings": "warning", "assumptions": "assumption"}

    extension: bool = True
    first_year: int
    evidence: list[str] = []
    renewal: Renewal = Renewal()
    run: Run

    @computed_field  # type: ignore[prop-decorator]
    @property
    def assumptions(self) -> list[str]:
        """The sentences of the assumptions."""
        return self.texts("assumption")

    @computed_field  # type: ignore[prop-decorator]
    @property
    def warnings(self) -> list[str]:
        """The sentences of the warnings, and what the assessment lacks, which any life then lacks too."""
        return [*super().warnings, *(f"Incomplete: {gap}" for gap in self.texts("gap"))]

    def sheets(self) -> dict[str, list[dict[str, Any]]]:
        remarks = {
            "incomplete": self.texts("gap"),
            "warning": super().warnings,
            "departure": self.texts("departure"),
            "evidence": self.evidence,
            "assumption": self.assumptions,
        }
        return {
            "results": self.table(),
            "variables": [{"variable": name, "drawn": kind} for kind, names in self.renewal for name in names],
            "remarks": [{"kind": kind, "text": text} for kind, texts in remarks.items() for text in texts],
        }


def checked_years(years: float) -> int:
    if not (1 <= years <= MOST_YEARS and years == int(years)):
        raise InputError(f"years must be a whole number from 1 to the limit of {MOST_YEARS}, not {years}")
    return int(years)


def remaining_years(structure: Structure) -> int:
    """Return the years left of the case's service life, or a whole working life if it gives none."""
    service_life = structure.problems.service_life
    if structure.case.spec.service_life is None:
        return int(service_life)
    if service_life < structure.present:
        raise structure.case.error(["service_life"], "it ends within the years in service; say how many years to study")
    return checked_years(int(service_life) - structure.present + 1)


def renewal_of(lives: Sequence[Life]) -> Renewal:
    yearly: dict[str, None] = {}
    once: dict[str, None] = {}
    for life, response in responses_of(lives):
        for name, axis in response.axes.items():
            (yearly if axis in life.renewed else once)[name] = None
    return Renewal(yearly=list(yearly), once=list(once))


def _stated(quantity: Quantity) -> str:
    parameters = quantity.parameters
    if parameters.keys() == {"value"}:
        return f"{parameters['value']:g}"
    words = (f"{key} {value:g}" if isinstance(value, float) else str(value) for key, value in parameters.items())
    return f"({', '.join(words)})"


def _carried(load: CarriedLoad) -> str:
    given = {"water_level": load.water_level, "tailwater_level": load.tailwater_level, **load.variables}
    sizes = ", ".join(f"{name} = {_stated(quantity)}" for name, quantity in given.items() if quantity)
    ending = "; none higher has acted" if load.highest else ""
    return f"{load.name or 'A load'}, in year {load.year}: {sizes}{ending}."


def _evidence(structure: Structure) -> list[str]:
    survival = structure.survival
    met = structure.year.met_in_service
    evidence = []
    if survival.years and met:
        noun = "situations" if len(met) > 1 else "situation"
        evidence.append(f"{survival.years} years in service, in {noun} {', '.join(met)}.")
    return evidence + [_carried(load) for load in survival.loads]


def basis_of(
    structure: Structure, lives: Sequence[Life], notices: Iterable[Notice], seed: int, samples: int | None
) -> dict[str, Any]:
    """Return the fields of `LifeStudy`, but for the name."""
    case = structure.case
    is_credited = any(life.past for life in lives)
    return {
        "first_year": structure.present,
        "evidence": _evidence(structure) if is_credited else [],
        "renewal": renewal_of(lives),
        "run": run_record(case, "importance", seed, samples),
        "readings": case.all_readings,
        "notices": acknowledged(case, [STUDY_IS_EXTENSION(), *notices]),
    }
