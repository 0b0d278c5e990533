"""Comparing our results with another program's or a publication's, and looking for the cause of a difference."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np
from scipy.special import ndtr, ndtri

from pmcd_ot.assessment.analysis import Settings, combination_results, factor_of_safety, verify
from pmcd_ot.assessment.dam_problems import DamProblems
from pmcd_ot.assessment.dam_records import flood_level, forces_at
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.problem_set import ProblemName, ProblemSet
from pmcd_ot.case.case import Case
from pmcd_ot.case.common import BY_NAME, BY_RISE, SCALARS, Reference
from pmcd_ot.case.plugins import versions
from pmcd_ot.dam.dam import Dam
from pmcd_ot.errors import Faults, InputError, suggestion
from pmcd_ot.reading.document import Document
from pmcd_ot.reading.text import fold
from pmcd_ot.reliability.methods import METHODS
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.records import Maybe, Record, Result
from pmcd_ot.studies.evaluation import Selection
from pmcd_ot.studies.references import read_references
from pmcd_ot.studies.study import Study

ABSOLUTE = {
    "beta": 0.05,
    "beta_annual": 0.05,
    "factor_of_safety": 0.01,
    "resultant_from_toe": 0.01,
    "alpha": 0.03,
    "swing": 0.01,
}
RELATIVE = {
    "pf": 0.25,
    "pf_annual": 0.25,
    "occurrence": 0.02,
    "design_point": 0.02,
    "discharge": 0.01,
    "return_period": 0.02,
    "exceedance": 0.02,
}
APPROXIMATE = ("form", "sorm", "taylor")
CONTRADICTION = 0.02

Outcome = Literal["agrees", "differs", "known difference", "not established"]


class Difference(Record):
    """`difference` is ours less theirs; where `relative`, as a share of theirs."""

    source: str
    subject: str
    quantity: str
    method: str
    theirs: float
    ours: Maybe
    difference: Maybe
    tolerance: float
    relative: bool
    outcome: Outcome
    cause: str | None = None
    reason: str | None = None


class Comparison(Study):
    rows: list[Difference]
    findings: list[str]

    @property
    def agrees(self) -> bool:
        """Whether every difference beyond its tolerance is one that the case records as known."""
        return all(row.outcome != "differs" for row in self.rows)

    @property
    def established(self) -> bool:
        return all(row.outcome != "not established" for row in self.rows)

    def table(self) -> list[dict[str, Any]]:
        return [row.model_dump() for row in self.rows]


class _Ours:
    """Our side of one reference. Nothing is analysed until it is asked for."""

    def __init__(self, problems: ProblemSet, reference: Reference, seed: int, known: dict[Any, Result]) -> None:
        self.problems, self.reference, self.seed, self.known = problems, reference, seed, known
        method = fold(reference.method).replace("_", "-")
        if method not in METHODS:
            raise InputError(f"unknown method '{reference.method}'{suggestion(method, METHODS)}")
        # All sampling methods estimate the same number, so ours is the most reliable of them.
        self.method = method if method in APPROXIMATE else "auto"
        situation = reference.situation and re.sub(r"(?<=\d),(?=\d)", ".", reference.situation)
        states = {key.limit_state for key in problems.names}
        state = reference.limit_state
        if state and state not in states:
            state = next((name for name in states if fold(name) == fold(state)), state)
        self.keys = Selection(reference.monolith, situation, state).keys(problems)
        self.combination = next((c for c in problems.combinations if c.name == situation), None)

    def _single(self, parts: slice) -> ProblemName:
        if len({key[parts] for key in self.keys}) > 1:
            raise InputError("several results fit; name the monolith, the situation and the limit state")
        return self.keys[0]

    @property
    def key(self) -> ProblemName:
        return self._single(slice(None))

    def result(self, method: str) -> Result:
        self._single(slice(None, None, 2) if self.combination else slice(None))
        for key in self.keys:
            if (self.problems, key, method) not in self.known:
                self.known[self.problems, key, method] = verify(
                    self.problems.verification(key), Settings(method, self.seed, None, self.problems.case.plugins)
                )[0]
        results = {key: self.known[self.problems, key, method] for key in self.keys}
        if self.combination:
            return next(r for r in combination_results(self.problems, results) if r.situation == self.combination.name)
        return results[self.keys[0]]

    @property
    def dam(self) -> Dam:
        if not isinstance(self.problems, DamProblems):
            raise InputError("this quantity needs a dam case")
        return self.problems.dam

    def scalar(self, quantity: str) -> float | None:
        if quantity == "factor_of_safety":
            return factor_of_safety(self.problems.verification(self.key))
        if quantity == "resultant_from_toe":
            return forces_at(self.dam.model(*map(str, self._single(slice(2))[:2])), {}).resultant_from_toe
        if quantity == "occurrence":
            weights = self.combination and sum(self.combination.weights.values())
            return weights or self.problems.situations[self._single(slice(1, 2)).situation].occurrence
        result = self.result(self.method)
        if result.status != Status.OK or result.beta_annual is None:
            return None
        if quantity == "pf" and result.pf is not None and self.reference.independent_years:
            return 1 - (1 - result.pf) ** self.reference.independent_years
        return float(ndtr(-result.beta_annual)) if quantity == "pf_annual" else getattr(result, quantity)

    def of_variable(self, quantity: str, name: str) -> float | None:
        key = self.key
        model = next(m for monolith, situation, m in self.problems.models() if (monolith, situation) == key[:2])
        if name not in model.by_name:
            raise InputError(f"there is no variable '{name}'{suggestion(name, model.by_name)}")
        result = self.result("taylor" if quantity == "swing" else "form")
        if result.status != Status.OK:
            return None
        if quantity == "design_point":
            return result.design_point.get(name, float(model.by_name[name].marginal.from_standard(np.float64(0))))
        return result.alpha.get(name, 0.0) if quantity == "alpha" else abs(result.details.get(f"swing_{name}") or 0.0)

    def values(self) -> Iterator[tuple[str, str, float, float | None]]:
        """Kind of quantity, its full name, their value and ours."""
        reference = self.reference
        for quantity in SCALARS:
            if (theirs := getattr(reference, quantity)) is not None:
                yield quantity, quantity, theirs, self.scalar(quantity)
        for quantity in BY_NAME:
            for name, theirs in getattr(reference, quantity).items():
                yield quantity, f"{quantity} of {name}", theirs, self.of_variable(quantity, name)
        for quantity in BY_RISE:
            for rise, theirs in getattr(reference, quantity).items():
                if not (self.dam.flood and self.dam.flood.law):
                    raise InputError(f"{quantity} needs a flood")
                yield (
                    quantity,
                    f"{quantity} at +{rise:g} m",
                    theirs,
                    getattr(flood_level(self.dam.flood, rise), quantity),
                )


def _difference(ours: _Ours, subject: str, kind: str, quantity: str, theirs: float, value: float | None) -> Difference:
    reference, relative = ours.reference, kind in RELATIVE and theirs != 0
    tolerance = reference.tolerance.get(kind, (ABSOLUTE | RELATIVE)[kind] if theirs or kind in ABSOLUTE else 0.0)
    difference = None if value is None else (value - theirs) / (abs(theirs) if relative else 1.0)
    outcome: Outcome = (
        "not established" if difference is None else "agrees" if abs(difference) <= tolerance else "differs"
    )
    known = outcome == "differs" and reference.known_difference is not None
    method = (
        ours.method
        if kind in ("beta", "pf", "beta_annual", "pf_annual")
        else {"alpha": "form", "design_point": "form", "swing": "taylor"}.get(kind, "")
    )
    return Difference(
        source=reference.source,
        subject=subject,
        quantity=quantity
        + f" in {reference.independent_years} years" * bool(kind == "pf" and reference.independent_years),
        method=method,
        theirs=theirs,
        ours=value,
        difference=difference,
        tolerance=tolerance,
        relative=relative,
        outcome="known difference" if known else outcome,
        cause=reference.cause if known else None,
        reason=reference.known_difference if known else None,
    )


def _at_their_design_point(ours: _Ours) -> str:
    problem, given = ours.problems.problem(ours.key), ours.reference.design_point
    model = problem.model
    base = ours.result("form").design_point
    values = model.means | {name: np.float64(value) for name, value in (base | given).items() if value is not None}
    with np.errstate(all="ignore"):
        there, at_mean = float(problem.g(values)), float(problem.g(model.means))
    near = abs(there) < 0.03 * abs(at_mean)
    meaning = (
        "the limit states agree there, so look at the distributions"
        if near
        else "the limit state functions or their constants differ"
    )
    filled = " (ours filling in what they do not give)" if set(model.names) - set(given) else ""
    return f"our g at their design point{filled} is {there:.4g}, against {at_mean:.4g} at the means: {meaning}."


def _findings(ours: _Ours, rows: list[Difference]) -> Iterator[str]:
    reference = ours.reference
    for beta, pf in ((reference.beta, reference.pf), (reference.beta_annual, reference.pf_annual)):
        # A probability printed with two digits leaves β uncertain too.
        if beta is not None and pf and pf < 1 and abs(beta + ndtri(pf)) > CONTRADICTION:
            yield f"their β and Pf contradict each other: Pf = {pf:.3g} means β = {-ndtri(pf):.2f}, not {beta:g}."
    if any(row.quantity.startswith(("beta", "pf")) and row.outcome in ("differs", "not established") for row in rows):
        form, sampled = ours.result("form"), ours.result("auto")
        words = [r.status if r.status != Status.OK else f"β = {r.beta:.3f}" for r in (form, sampled)]
        other = sampled if ours.method != "auto" else form
        fits = (
            reference.beta is not None
            and other.beta is not None
            and abs(other.beta - reference.beta) <= reference.tolerance.get("beta", ABSOLUTE["beta"])
        )
        yield (
            f"FORM gives {words[0]} and sampling {words[1]}."
            + " Theirs fits the other method: check which they used." * fits
        )
    if reference.design_point:
        yield _at_their_design_point(ours)
    alphas = [row for row in rows if row.quantity.startswith("alpha") and row.ours is not None]
    if any(row.outcome != "agrees" for row in alphas) and all(
        abs(row.theirs + (row.ours or 0)) <= row.tolerance for row in alphas
    ):
        yield "their α have the opposite sign: ours are positive for a resistance."


def crosscheck(case: Case, table: str | os.PathLike[str] | None = None, *, seed: int = 0) -> Comparison:
    """Compare a case's results with those of another program or a publication.

    Args:
        case: The case.
        table: A CSV or xlsx file of the other results. Without it, the case's own `crosscheck` is used.
        seed: The seed of all sampling.

    Returns:
        Each difference, with its tolerance and whether it agrees.

    Raises:
        InputError: There is nothing to compare, or a reference names something that the case lacks.
    """
    references: list[tuple[Reference, Document, list[str | int]]]
    if table is not None:
        references = [(reference, document, []) for reference, document in read_references(Path(table))]
    else:
        references = [(r, case.document, ["crosscheck", index]) for index, r in enumerate(case.spec.crosscheck)]
    if not references:
        raise case.error([], "nothing to compare with: add crosscheck to the case, or give a table")
    plan_at = cache(lambda inputs: problems_of(case.with_inputs(dict(inputs))))
    rows: list[Difference] = []
    known: dict[Any, Result] = {}
    findings, faults = [], Faults()
    for reference, document, path in references:
        names = (reference.monolith, reference.situation and f"situation {reference.situation}", reference.limit_state)
        subject = ", ".join(
            [*filter(None, names), *(f"{name} = {value:g}" for name, value in reference.inputs.items())]
        )
        try:
            ours = _Ours(plan_at(tuple(reference.inputs.items())), reference, seed, known)
            found = [_difference(ours, subject, *values) for values in ours.values()]
            findings += [f"{subject or reference.source}: {finding}" for finding in _findings(ours, found)]
            rows += found
        except InputError as error:
            faults.found += [document.fault(path, fault.cause) for fault in error.faults]
    faults.check()
    return Comparison(name=case.name, plugins=versions(case.plugins), rows=rows, findings=list(dict.fromkeys(findings)))
