"""What the studies of a life have in common: their record, and what they tell the reader about their basis."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.catalogue.service import MOST_YEARS, CarriedLoad
from pmcd_ot.errors import InputError
from pmcd_ot.reliability.lifetime.life import Life
from pmcd_ot.results.records import Record, Run
from pmcd_ot.studies.life.source import Source
from pmcd_ot.studies.study import Study

EXTENSION = "This study is an extension of the model code. It does not change the model code's verdict, given by run."
CREDIT = (
    "The credit for survival is only as good as the assumption that nothing has weakened since, beyond what the "
    "case describes. It is also overstated if the model has larger loads or less help than the structure really had."
)
# Below this probability of having survived, the model is more likely wrong than the structure lucky.
SURPRISING = 0.1


class Renewal(Record):
    """The random variables that are drawn anew each year, and those that are drawn once for life."""

    yearly: list[str] = []
    once: list[str] = []


class LifeStudy(Study):
    """`evidence` lists what is credited as survived. `first_year` is the year that the case is assessed for."""

    extension: bool = True
    first_year: int
    evidence: list[str] = []
    renewal: Renewal = Renewal()
    assumptions: list[str] = []
    run: Run

    def sheets(self) -> dict[str, list[dict[str, Any]]]:
        remarks = {"warning": self.warnings, "evidence": self.evidence, "assumption": self.assumptions}
        return {
            "results": self.table(),
            "variables": [{"variable": name, "drawn": kind} for kind, names in self.renewal for name in names],
            "remarks": [{"kind": kind, "text": text} for kind, texts in remarks.items() for text in texts],
        }


def checked_years(years: float) -> int:
    if not (1 <= years <= MOST_YEARS and years == int(years)):
        raise InputError(f"years must be a whole number from 1 to the limit of {MOST_YEARS}, not {years}")
    return int(years)


def remaining_years(source: Source) -> int:
    """Return the years left of the case's service life, or a whole working life if it gives none."""
    if source.spec.service_life is None:
        return int(source.design_life)
    if source.design_life < source.present:
        raise source.case.error(["service_life"], "it ends within the years in service; say how many years to study")
    return checked_years(int(source.design_life) - source.present + 1)


def renewal_of(lives: Iterable[Life]) -> Renewal:
    found: dict[bool, dict[str, None]] = {True: {}, False: {}}
    for life in lives:
        for exposure in life.future.exposures:
            losses = [r for loss in exposure.losses.values() for r in (loss.no_failure, *loss.failure.values())]
            for name, axis in (item for response in (*exposure.modes, *losses) for item in response.axes.items()):
                found[axis in life.renewed][name] = None
    return Renewal(yearly=list(found[True]), once=list(found[False]))


def _stated(quantity: Quantity) -> str:
    parameters = quantity.parameters
    if parameters.keys() == {"value"}:
        return f"{parameters['value']:g}"
    words = (f"{key} {value:g}" if isinstance(value, float) else str(value) for key, value in parameters.items())
    return f"({', '.join(words)})"


def _carried(load: CarriedLoad) -> str:
    given = {"water_level": load.water_level, "tailwater_level": load.tailwater_level, **load.variables}
    sizes = ", ".join(f"{name} = {_stated(quantity)}" for name, quantity in given.items() if quantity)
    return f"{load.name or 'A load'}, in year {load.year}: {sizes}{'; none higher has acted' * load.highest}."


def evidence_of(source: Source) -> list[str]:
    survival = source.spec.survival
    if survival is None:
        return []
    met = [name for name in source.situations if source.is_met_in_service(name)]
    years = f"{survival.years} years in service, in situation{'s' * (len(met) > 1)} {', '.join(met)}."
    return [*([years] if survival.years and met else []), *map(_carried, survival.loads)]


def survival_warnings(source: Source, past_survivals: Sequence[float | None]) -> list[str]:
    warnings, least = [], min((p for p in past_survivals if p is not None), default=1.0)
    if least < SURPRISING:
        warnings.append(
            f"The model gives only a probability of {least:.2g} to surviving what has been survived. "
            "Check the model and the carried loads before trusting the credit."
        )
    if monoliths := source.uncredited_relief():
        warnings.append(
            f"{', '.join(monoliths)}: drains or a grout curtain are not credited, but may have helped in the past. "
            "The credit for survival is then overstated."
        )
    return warnings


def basis_of(source: Source, lives: Sequence[Life], seed: int, samples: int | None) -> dict[str, Any]:
    """Return the fields of `LifeStudy` but for the name and the warnings."""
    assumptions, credited = [EXTENSION], any(life.past for life in lives)
    assumptions += [f"Situations {', '.join(group)} exclude each other." for group in source.exclusive.values()]
    if len(source.situations) > 1:
        assumptions.append("Situations that do not exclude each other can fall in one year; a failure counts once.")
    assumptions += [f"Situation {name} has no annual probability and is left out." for name in source.unweighted]
    return {
        "first_year": source.present,
        "evidence": evidence_of(source) if credited else [],
        "renewal": renewal_of(lives),
        "assumptions": assumptions + [CREDIT] * credited,
        "run": source.run_record(seed, samples),
    }


def life_warnings(source: Source, fields: dict[str, Any], credit: bool = True, years: bool = True) -> list[str]:
    """Return warnings about what a study leaves out. `fields` are from `basis_of`; `years` is whether time matters."""
    warnings, renewal = [], fields["renewal"]
    if renewal.once and not renewal.yearly and (years or fields["evidence"]):
        marking = "Mark the loads that vary from year to year with `renewed: yearly`."
        warnings.append(
            "No variable is renewed, so every year brings the same loads and later years look too safe. "
            + ("This dam has no random ice, flood or earthquake." if source.is_dam else marking)
        )
    if credit and source.survival.years and not any(map(source.is_met_in_service, source.situations)):
        warnings.append("The years in service give no credit, as neither situation 1 nor 4 is assessed.")
    for name, weights in source.combinations.items():
        if not any(weights.items() <= used.items() for used in source.exclusive.values()):
            used = ", ".join(n for n, own in source.exclusive.items() if own.keys() & weights.keys())
            instead = f"its probability in {used}" if used else "its own probability"
            warnings.append(f"The combination {name} is not used for all situations together: each keeps {instead}.")
    return warnings
