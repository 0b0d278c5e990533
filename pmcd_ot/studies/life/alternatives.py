"""The alternatives of a study of measures: their cases, their verdicts and their discounted losses."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pmcd_ot.assessment.analysis import Settings
from pmcd_ot.assessment.loading import load_case, problems_of
from pmcd_ot.case.case import Case, beside
from pmcd_ot.case.plugins import PluginSource
from pmcd_ot.errors import InputError, suggestion
from pmcd_ot.reading.document import Document, KeyPath, read_document
from pmcd_ot.reading.schema import validate
from pmcd_ot.reliability.lifetime.background import discounted_background
from pmcd_ot.reliability.lifetime.life import Life
from pmcd_ot.reliability.lifetime.losses import LOSS_UNDEFINED, discounted_losses
from pmcd_ot.reliability.lifetime.proposal import REPLICATES, Proposal, propose
from pmcd_ot.reliability.status import Status
from pmcd_ot.studies.evaluation import Row, Selection, evaluate
from pmcd_ot.studies.life import basis
from pmcd_ot.studies.life.assembly import Subject, make_life
from pmcd_ot.studies.life.lifetime import year_records
from pmcd_ot.studies.life.measures_spec import MeasuresSpec, laid_over
from pmcd_ot.studies.life.risk import uncounted_warnings
from pmcd_ot.studies.life.sources import source_of

SAMPLES = 80_000
_WORST_FIRST = ("fail", "undetermined", "borderline", "pass")


class Choice(NamedTuple):
    """A measure by its place in the study, at a step of its size. The measure None leaves the case as it is."""

    measure: int | None = None
    step: int | None = None


def _governing(rows: list[Row]) -> dict[str, Any]:
    """Return the worst verdict, and the result that lies lowest against its target."""
    rows = [row for row in rows if row.target is not None and row.status != Status.CANNOT_FAIL] or rows

    def margin(row: Row) -> float:
        if row.status != Status.OK or row.beta_annual is None:
            return np.inf if row.status == Status.CANNOT_FAIL or row.verdict == "pass" else -np.inf
        return row.beta_annual - (row.target or 0.0)

    row = min(rows, key=margin)
    return {
        "beta": row.beta_annual,
        "target": row.target,
        "verdict": min((own.verdict for own in rows), key=_WORST_FIRST.index),
        "governing": row.label,
        "meets_target": bool(row.target is not None and margin(row) >= 0),
    }


class Alternatives:
    """A study file with its case. All that can be wrong with their names is found when it is made."""

    def __init__(
        self,
        study: str | os.PathLike[str] | Mapping[str, Any],
        case: Case | None = None,
        plugins: Iterable[PluginSource] = (),
    ) -> None:
        given = isinstance(study, Mapping)
        self.document = Document(study, "study") if isinstance(study, Mapping) else read_document(Path(study))
        self.spec = validate(MeasuresSpec, self.document)
        if case is None and self.spec.case is None:
            raise self.error(["case"], "this key is required")
        folder = Path() if given else Path(self.document.name).parent
        self.case = case or load_case(beside(folder, self.spec.case or ""), plugins=plugins)
        self.files = [*([] if given else [Path(self.document.name)]), *self.case.digests]
        self.source = source_of(self.case)
        self.warnings = self.source.warnings + uncounted_warnings(self.source)
        self.years = self.spec.years or basis.remaining_years(self.source)
        self.discounts = (1 + self.spec.discount_rate) ** -np.arange(1.0, self.years + 1)
        self.money, self.lives = self._consequences()
        for index, measure in enumerate(self.spec.measures):
            ends = [Choice(index, step) for step in ((0, measure.size.steps) if measure.size else (None,))]
            for choice in ends:
                self.costs(choice)
                self.life(choice)
            if measure.size and len({repr(self.changed(choice).document.data) for choice in ends}) == 1:
                raise self.error(["measures", index, "size"], f"no input or change uses '{measure.size.name}'")

    def error(self, path: KeyPath, cause: str) -> InputError:
        return InputError(self.document.fault(path, cause))

    def _consequences(self) -> tuple[str, str | None]:
        known, lives = list(self.case.spec.consequences), self.spec.lives
        for key, name in (("money", self.spec.money), ("lives", lives)):
            if name is not None and name not in known:
                raise self.error([key], f"the case has no consequence '{name}'{suggestion(name, known)}")
        others = [name for name in known if name != lives]
        if self.spec.money not in others and (self.spec.money or len(others) != 1):
            raise self.error(["money"], f"name the consequence that has the unit of the costs: {', '.join(others)}")
        money = self.spec.money or others[0]
        self.warnings += [
            f"The consequence {name} is neither money nor lives, and is left out." for name in others if name != money
        ]
        return money, lives

    def size(self, choice: Choice) -> float | None:
        size = None if choice.measure is None else self.spec.measures[choice.measure].size
        return None if size is None or choice.step is None else size.at(choice.step)

    def _value(self, choice: Choice, formula: str, *keys: str) -> float:
        assert choice.measure is not None
        try:
            return self.spec.measures[choice.measure].value(formula, self.size(choice))
        except ValueError as error:
            raise self.error(["measures", choice.measure, *keys], str(error)) from None

    def costs(self, choice: Choice) -> tuple[float, float]:
        """Return the cost paid at once, and that of each year."""
        if choice.measure is None:
            return 0.0, 0.0
        measure = self.spec.measures[choice.measure]
        return self._value(choice, measure.cost, "cost"), self._value(choice, measure.annual_cost, "annual_cost")

    def _placed(self, choice: Choice, error: ValueError) -> InputError:
        """Return a fault of a changed case as one of the measure."""
        faults = error.faults if isinstance(error, InputError) else ()
        causes = [f"{fault.key}: {fault.cause}" if fault.key else fault.cause for fault in faults] or [str(error)]
        size = "" if self.size(choice) is None else f" at a size of {self.size(choice):g}"
        return self.error(["measures", choice.measure or 0], f"with this measure{size}, {'; '.join(causes)}")

    def changed(self, choice: Choice) -> Case:
        """Return the case with a measure taken."""
        if choice.measure is None:
            return self.case
        measure = self.spec.measures[choice.measure]
        inputs = {name: self._value(choice, formula, "inputs", name) for name, formula in measure.inputs.items()}
        try:
            data = laid_over(
                self.case.document.data, measure.sized(measure.changes, self.size(choice)), self.source.present
            )
            return problems_of(self.case._with_data(data).with_inputs(inputs)).case
        except ValueError as error:
            raise self._placed(choice, error) from None

    def life(self, choice: Choice) -> Life:
        """Return the life with a measure taken now. The past is always that of the unchanged structure."""
        case, wanted = self.changed(choice), [name for name in (self.money, self.lives) if name]
        try:
            source = source_of(case)
            uncounted_warnings(source)
            if source.survival != self.source.survival or not set(wanted) <= case.spec.consequences.keys():
                raise ValueError("what has been survived and the names of the consequences must stay as they are")
            new = [] if choice.measure is None else self.spec.measures[choice.measure].replaces
            life = make_life(source, Subject(), self.years, self.source if self.spec.credit else None, new)
            known = basis.renewal_of([life]).once
            for name in set(new) - set(known):
                raise ValueError(f"there is no lasting variable '{name}' to replace{suggestion(name, known)}")
        except ValueError as error:
            if choice.measure is None:
                raise
            raise self._placed(choice, error) from None
        return life.of_consequences(wanted)

    def doubts(self, choice: Choice) -> list[str]:
        """Return warnings about variables that a measure changes, though they have a past."""
        if choice.measure is None:
            return []
        before, after = (problems_of(case) for case in (self.case, self.changed(choice)))
        old = {(m, situation, v.name): v for m, situation, model in before.models() for v in model.variables}
        changed = {
            v.name: v
            for m, situation, model in after.models()
            for v in model.variables
            if (was := old.get((m, situation, v.name))) and was.marginal.describe() != v.marginal.describe()
        }
        rates = [name for name in changed if name.endswith(("_corrosion_rate", "_loss_over_time_rate", "drain_rate"))]
        warnings = [
            f"the new {name} acts on the years that have passed too." for name in rates if self.source.present > 1
        ]
        new = self.spec.measures[choice.measure].replaces
        kept = [name for name, v in changed.items() if v.is_random and not v.renewed and name not in new]
        if kept and self.life(choice).past:
            warnings.append(
                f"{', '.join(kept)}: changed, but taken to be the same part, which keeps its credit for survival. "
                "If the part is new, list it under `replaces`."
            )
        return warnings

    def verdicts(self, settings: Settings, choice: Choice) -> dict[str, Any]:
        """Return the model code's verdict now, and in the last year if the case changes with time."""
        case = self.changed(choice)
        rows = evaluate(case, {}, Selection(), settings)
        source = source_of(case)
        warnings = [*source.warnings, *(warning for row in rows for warning in row.warnings)]
        found = _governing(rows) | {"warnings": list(dict.fromkeys(warnings))}
        if (last := source.in_year(self.source.present + self.years - 1)) is not None:
            end = _governing(evaluate(last, {}, Selection(), settings))
            found |= {"beta_at_end": end["beta"], "verdict_at_end": end["verdict"], "meets_at_end": end["meets_target"]}
        return found

    def proposal(self, settings: Settings, choice: Choice) -> dict[str, Any]:
        return propose(self.life(choice), settings.seed).to_data()

    def losses(self, settings: Settings, pooled: Proposal, choice: Choice) -> dict[str, Any]:
        """Return replicates of the present value of each loss, from the points that all alternatives share."""
        life = self.life(choice)
        names = life.future.exposures[0].losses
        backgrounds = {name: discounted_background(life, name, self.discounts, settings.seed) for name in names}
        if not np.isfinite(list(backgrounds.values())).all():
            return {"status": LOSS_UNDEFINED, "past_survival": None}
        if not pooled.densities:
            zeros = {name: [0.0] * REPLICATES for name in names}
            return {"status": Status.CANNOT_FAIL, "totals": zeros, "backgrounds": backgrounds, "past_survival": None}
        estimate, totals = discounted_losses(life, pooled, self.discounts, settings.seed, settings.samples or SAMPLES)
        known = all(np.isfinite(total).all() for total in totals.values())
        years = year_records(estimate, self.source.present)
        return {
            "status": Status.OK if known else "the losses could not be established",
            "totals": {name: total.tolist() for name, total in totals.items()} if known else {},
            "backgrounds": backgrounds,
            "years": [year.model_dump() for year in (years[0], years[-1])],
            "past_survival": estimate.past_survival if life.past else None,
        }
