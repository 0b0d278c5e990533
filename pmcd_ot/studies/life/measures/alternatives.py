"""The alternatives of a study of measures: their cases, their verdicts and their discounted losses."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pmcd_ot.assessment.analysis import Settings
from pmcd_ot.assessment.loading import load_case, problems_of
from pmcd_ot.assessment.notices import case_notices, unreached_overrides
from pmcd_ot.assessment.problem_set import ProblemName
from pmcd_ot.assessment.search import governing_row, missed_results, search_margin
from pmcd_ot.case.case import Case, beside
from pmcd_ot.case.dam_spec import DamCaseSpec
from pmcd_ot.case.inputs import PARAMETERS
from pmcd_ot.case.plugins import PluginSource
from pmcd_ot.catalogue.quantity import TRAITS
from pmcd_ot.errors import Fault, InputError, suggestion
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import lives as codes
from pmcd_ot.reading.document import Document, KeyPath, read_document
from pmcd_ot.reading.record import Reading
from pmcd_ot.reading.schema import validate
from pmcd_ot.reading.text import fold
from pmcd_ot.reliability.estimate import Estimate
from pmcd_ot.reliability.lifetime.background import background_digest, discounted_background
from pmcd_ot.reliability.lifetime.capacity import CapacityError
from pmcd_ot.reliability.lifetime.capacity.batches import PastCapacities
from pmcd_ot.reliability.lifetime.life import Cause, Life
from pmcd_ot.reliability.lifetime.losses import LOSS_UNDEFINED, discounted_losses
from pmcd_ot.reliability.lifetime.proposal import Analysed, Proposal, propose
from pmcd_ot.reliability.lifetime.survival import PastSurvival, simulate_past
from pmcd_ot.reliability.model import Variable
from pmcd_ot.reliability.sampling.points import REPLICATES
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.margin import margin_to_target, meets_target
from pmcd_ot.results.verdict import WORST_FIRST
from pmcd_ot.studies.economics import discount_factors
from pmcd_ot.studies.evaluation import Evaluation, Row, Selection, evaluation_at
from pmcd_ot.studies.life import basis
from pmcd_ot.studies.life.assembly import Subject, make_life
from pmcd_ot.studies.life.axes import replaced_in
from pmcd_ot.studies.life.lifetime import year_records
from pmcd_ot.studies.life.measures.changes import with_changes
from pmcd_ot.studies.life.measures.files import MeasureFiles
from pmcd_ot.studies.life.measures.lists import list_notices, under
from pmcd_ot.studies.life.measures.rates import RateChanges, rate_changes
from pmcd_ot.studies.life.measures.spec import MeasuresSpec
from pmcd_ot.studies.life.notices import (
    over_the_years,
    uncounted_losses,
)
from pmcd_ot.studies.life.structure import Structure, structure_of
from pmcd_ot.studies.variants import packed

SAMPLES = 80_000
SAMPLES_BY_CAPACITY = 8192
TRAIT_WORDS = ("yearly", "never", "true", "false")


class Choice(NamedTuple):
    """A measure by its place in the study, at a step of its size. The measure None leaves the case as it is."""

    measure: int | None = None
    step: int | None = None


class Suspect(NamedTuple):
    """The result by which a size is likeliest to miss the target, now or in the last year."""

    selection: Selection
    at_end: bool


def _shortfalls(rows: list[Row]) -> dict[str, Any]:
    """Return what the search for a size goes by: the least margin if it is known, its place, and what misses."""
    row = governing_row(rows)
    margin = search_margin(row) if row else np.nan
    place = [row.monolith, row.situation, row.limit_state] if row else []
    return {"margin": None if np.isnan(margin) else margin, "place": place, "missed": sorted(missed_results(rows))}


def _governing(rows: list[Row]) -> dict[str, Any]:
    """Return the worst verdict, and the result that lies lowest against its target."""
    rows = [row for row in rows if row.target is not None and row.status != Status.CANNOT_FAIL] or rows

    def margin(row: Row) -> float:
        """A result of which too little is known governs, unless it is known to pass."""
        known = margin_to_target(row)
        if row.status in (Status.OK, Status.CANNOT_FAIL) and known is not None:
            return known
        return np.inf if row.verdict == "pass" else -np.inf

    row = min(rows, key=margin)
    return {
        "beta": row.beta_annual,
        "target": row.target,
        "verdict": min((own.verdict for own in rows), key=WORST_FIRST.index),
        "governing": row.label,
        "meets_target": meets_target(row),
        "shortfalls": _shortfalls(rows),
    }


def _analysed_causes(life: Life, by_year: Mapping[int, Evaluation]) -> Analysed:
    """Return the analyses of those limit states that are, with the same variables, failure modes of the life."""
    known: dict[Cause, dict[float, Estimate]] = {}
    for year, evaluation in by_year.items():
        problems = evaluation.problems
        for exposure in life.future.exposures:
            for mode in exposure.modes:
                name = ProblemName(mode.monolith, exposure.name, mode.limit_states[0])
                is_limit_state = len(mode.limit_states) == 1 and name in evaluation.estimates
                if is_limit_state and problems.problem(name).model.names == mode.in_year(year).model.names:
                    known.setdefault((exposure.name, mode.name), {})[year] = evaluation.estimates[name]
    return known


def _lasting_variables(life: Life) -> list[tuple[str, str]]:
    """Return each monolith of a dam with each of its variables that is drawn once for life."""
    found: dict[tuple[str, str], None] = {}
    for _, response in basis.responses_of([life]):
        for name, axis in response.axes.items():
            if response.monolith and axis not in life.renewed:
                found[response.monolith, name] = None
    return list(found)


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
        self._reader = MeasureFiles(self.case, folder)
        # By measure, the hash of each file that it names; and what was read from those.
        self.digests: dict[int | None, list[str]] = {None: []}
        self.readings: list[Reading] = []
        # What most alternatives have in common is worked out once.
        self._backgrounds: dict[object, tuple[float, float]] = {}
        self._cases: dict[Choice, Case] = {}
        self._rates: dict[Choice, RateChanges] = {}
        self._structures: dict[Choice, Structure] = {}
        self._lives: dict[Choice, Life] = {}
        self._pasts: dict[object, tuple[PastSurvival, PastCapacities]] = {}
        self.structure = structure_of(self.case)
        self.notices = [*over_the_years(case_notices(problems_of(self.case))), *uncounted_losses(self.structure)]
        self.years = self.spec.years or basis.remaining_years(self.structure)
        self.last_year = self.structure.present + self.years - 1
        self.discounts = discount_factors(self.spec.discount_rate, self.years)
        self.money, self.lives = self._consequences()
        for index, measure in enumerate(self.spec.measures):
            ends = [Choice(index, step) for step in ((0, measure.size.steps) if measure.size else (None,))]
            for choice in ends:
                self.costs(choice)
                self.life(choice)
            self._note_files(index, self.changed(ends[0]))
            if measure.size and len({self._content(choice) for choice in ends}) == 1:
                raise self.error(["measures", index, "size"], f"no input or change uses '{measure.size.name}'")

    def __getstate__(self) -> dict[str, Any]:
        """A worker makes the changed cases, and all that follows from them, as it needs them."""
        return self.__dict__ | {"_cases": {}, "_rates": {}, "_structures": {}, "_lives": {}, "_pasts": {}}

    def _note_files(self, measure: int, changed: Case) -> None:
        own = {path: digest for path, digest in changed.digests.items() if path not in self.case.digests}
        self.files += own
        self.digests[measure] = list(own.values())
        self.readings += changed.all_readings

    def _content(self, choice: Choice) -> str:
        case = self.changed(choice)
        return repr((case.document.data, [change.statement.quantity for change in case.variable_changes]))

    def error(self, path: KeyPath, cause: str) -> InputError:
        return InputError(self.document.fault(path, cause))

    def _consequences(self) -> tuple[str, str | None]:
        known = list(self.case.spec.consequences)
        lives = self.spec.lives
        for key, name in (("money", self.spec.money), ("lives", lives)):
            if name is not None and name not in known:
                raise self.error([key], f"the case has no consequence '{name}'{suggestion(name, known)}")
        others = [name for name in known if name != lives]
        if self.spec.money not in others and (self.spec.money or len(others) != 1):
            raise self.error(["money"], f"name the consequence that has the unit of the costs: {', '.join(others)}")
        money = self.spec.money or others[0]
        self.notices += [codes.CONSEQUENCE_LEFT_OUT(name=name) for name in others if name != money]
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

    def _worded(self, fault: Fault) -> str:
        """The case's lines do not hold the measure's changes, but those of a drawing or a table are worth naming."""
        return str(replace(fault, file=None, line=None) if fault.file == self.case.document.name else fault)

    def _placed(self, choice: Choice, error: ValueError) -> InputError:
        """Return a fault of a changed case as one of the measure."""
        faults = error.faults if isinstance(error, InputError) else ()
        causes = [self._worded(fault) for fault in faults] or [str(error)]
        size = "" if self.size(choice) is None else f" at a size of {self.size(choice):g}"
        # Keys to paste end a line.
        separator = "\n" if any(fault.remedies for fault in faults) else "; "
        return self.error(["measures", choice.measure or 0], f"with this measure{size}, {separator.join(causes)}")

    def changed(self, choice: Choice) -> Case:
        """Return the case with a measure taken."""
        if choice.measure is None:
            return self.case
        if choice not in self._cases:
            self._cases[choice] = self._with_measure(choice)
        return self._cases[choice]

    def _with_measure(self, choice: Choice) -> Case:
        assert choice.measure is not None
        measure = self.spec.measures[choice.measure]
        inputs: dict[str, float | str] = {}
        for name, formula in measure.inputs.items():
            is_word = name.rpartition(".")[2] in TRAITS and formula.lower() in TRAIT_WORDS
            inputs[name] = formula if is_word else self._value(choice, formula, "inputs", name)
        try:
            changes = measure.sized(measure.changes, self.size(choice))
            case = with_changes(self.case, changes, self.structure.present, self._reader).with_inputs(inputs)
            rates = rate_changes(self.structure.problems, problems_of(case), measure.replaces)
            self._rates[choice] = rates
            return problems_of(replace(case, changed_rates=rates.split)).case if rates.split else case
        except ValueError as error:
            raise self._placed(choice, error) from None

    def _structure(self, choice: Choice) -> Structure:
        if choice not in self._structures:
            self._structures[choice] = structure_of(self.changed(choice))
        return self._structures[choice]

    def life(self, choice: Choice) -> Life:
        """Return the life with a measure taken now. The past is always that of the unchanged structure."""
        if choice not in self._lives:
            self._lives[choice] = self._new_life(choice)
        return self._lives[choice]

    def _new_life(self, choice: Choice) -> Life:
        case = self.changed(choice)
        wanted = [name for name in (self.money, self.lives) if name]
        try:
            structure = self._structure(choice)
            uncounted_losses(structure)
            if structure.survival != self.structure.survival or not set(wanted) <= case.spec.consequences.keys():
                raise ValueError("what has been survived and the names of the consequences must stay as they are")
            new = [] if choice.measure is None else self.spec.measures[choice.measure].replaces
            life = make_life(structure, Subject(), self.years, self.structure if self.spec.credit else None, new)
            known = basis.renewal_of([life]).once
            known += [f"{monolith}.{name}" for monolith, name in _lasting_variables(life)]
            for name in set(new) - set(known):
                raise ValueError(f"there is no lasting variable '{name}' to replace{suggestion(name, known)}")
        except ValueError as error:
            if choice.measure is None:
                raise
            raise self._placed(choice, error) from None
        return life.of_consequences(wanted)

    def _changed_variables(self, choice: Choice) -> dict[tuple[str | None, str], Variable]:
        """Return the variables to which a measure gives another distribution, by their monolith and name."""
        before = problems_of(self.case)
        after = problems_of(self.changed(choice))
        old = {(monolith, situation): model for monolith, situation, model in before.models()}
        changed = {}
        for monolith, situation, model in after.models():
            for variable in model.variables if (monolith, situation) in old else ():
                was = old[monolith, situation].by_name.get(variable.name)
                if was and was.marginal.describe() != variable.marginal.describe():
                    changed[monolith, variable.name] = variable
        return changed

    def doubts(self, choice: Choice) -> Iterator[Notice]:
        """Yield what must be said of the lists that a measure changes, and of variables that have a past."""
        if choice.measure is None:
            return
        changed = self._changed_variables(choice)
        yield from self._rates[choice].notices(self.structure.problems, self._structure(choice).problems)
        measure = self.spec.measures[choice.measure]
        case = self.changed(choice)
        yield from list_notices(self.case.document.data, case.document.data, measure.changes)
        if isinstance(self.case.spec, DamCaseSpec) and self.case.spec.limit_states is None:
            listed = {name for _, name in problems_of(case).placed_limit_states}
            usual = dict.fromkeys(name for _, name in problems_of(self.case).placed_limit_states if name not in listed)
            if usual and under(measure.changes, "limit_states"):
                yield codes.LIST_REPLACED(key="limit_states", left_out=", ".join(usual))
        if not self.life(choice).past:
            return
        kept: dict[str, None] = {}
        for (monolith, name), own in changed.items():
            if own.is_random and not own.renewed and name not in replaced_in(monolith, measure.replaces):
                kept[name] = None
        if kept:
            yield codes.CHANGED_PART_KEEPS_CREDIT(names=", ".join(kept))
        yield from self._replaced_elsewhere(choice, measure.replaces, {monolith for monolith, _ in changed})

    def _replaced_elsewhere(self, choice: Choice, replaced: list[str], touched: set[str | None]) -> Iterator[Notice]:
        """Yield a warning if a measure changes some monoliths, and takes the credit for survival from others too.

        Args:
            choice: The measure.
            replaced: The variables of its new parts.
            touched: The monoliths in which it changes a variable.
        """
        before = self.case.spec
        after = self.changed(choice).spec
        if not (isinstance(before, DamCaseSpec) and isinstance(after, DamCaseSpec)):
            return
        for index, (old, new) in enumerate(zip(before.monoliths, after.monoliths, strict=False)):
            if old != new:
                touched = touched | {new.name or f"M{index + 1}"}
        lasting = [(monolith, name) for monolith, name in _lasting_variables(self.life(choice)) if name in replaced]
        meant = [f"{monolith}.{name}" for monolith, name in lasting if monolith in touched]
        others = [(monolith, name) for monolith, name in lasting if monolith not in touched]
        if meant and others:
            yield codes.REPLACED_IN_ALL_MONOLITHS(
                names=", ".join(dict.fromkeys(name for _, name in others)),
                monoliths=", ".join(dict.fromkeys(monolith for monolith, _ in others)),
                example=meant[0],
            )

    def _changed_inputs(self, choice: Choice, case: Case) -> list[str]:
        """Return the inputs that are changed for the whole case, by their names as in a sweep."""
        names = list(case.changes)
        changes = {} if choice.measure is None else self.spec.measures[choice.measure].changes
        variables = next((given for key, given in changes.items() if fold(key) == "variables"), None)
        for name, given in variables.items() if isinstance(variables, Mapping) else ():
            if name in case.spec.variables:
                keys = [fold(str(key)) for key in given] if isinstance(given, Mapping) else []
                parameters = [f"variables.{name}.{key}" for key in keys if key in PARAMETERS]
                names += parameters if keys else [f"variables.{name}"]
        return names

    def _assessed(
        self, settings: Settings, choice: Choice, with_crack_check: bool
    ) -> tuple[dict[str, Any], dict[int, Evaluation]]:
        """Return the verdicts, and what was found by year of service."""
        settings = replace(settings, samples=None)
        case = self.changed(choice)
        now = evaluation_at(case, {}, Selection(), settings, with_crack_check)
        by_year = {self.structure.present: now}
        problems = problems_of(case)
        unreached = unreached_overrides(case, self._changed_inputs(choice, case))
        notices = over_the_years([*case_notices(problems), *unreached, *problems.year.notices(), *now.notices])
        found = _governing(now.rows) | {"notices": packed(notices), "betas": [row.beta_annual for row in now.rows]}
        if (last := self._structure(choice).in_year(self.last_year)) is not None:
            then = evaluation_at(last, {}, Selection(), settings)
            by_year[self.last_year] = then
            end = _governing(then.rows)
            found |= {"beta_at_end": end["beta"], "verdict_at_end": end["verdict"], "meets_at_end": end["meets_target"]}
            found["shortfalls_at_end"] = end["shortfalls"]
        return found, by_year

    def verdicts(self, settings: Settings, choice: Choice, is_chosen: bool = False) -> dict[str, Any]:
        """Return the model code's verdict now, and in the last year if the case changes with time.

        Of a measure's sizes, only the chosen ones show their notices. So only those are tried with a fixed crack.
        """
        return self._assessed(settings, choice, with_crack_check=is_chosen or choice.step is None)[0]

    def misses(self, settings: Settings, choice: Choice, suspect: Suspect) -> bool:
        """Return whether one result misses its target. That rules a size out, whatever the others are."""
        case = self.changed(choice)
        if suspect.at_end:
            case = self._structure(choice).in_year(self.last_year) or case
        return bool(missed_results(evaluation_at(case, {}, suspect.selection, replace(settings, samples=None)).rows))

    def proposal(self, settings: Settings, choice: Choice, by_capacity: bool) -> dict[str, Any]:
        """Return where the life's failures lie, and the `verdicts`, from whose analyses that is found."""
        verdicts, by_year = self._assessed(settings, choice, with_crack_check=choice.step is None)
        life = self.life(choice)
        proposal = propose(life, settings.seed, by_capacity, _analysed_causes(life, by_year))
        return proposal.to_data() | {"verdicts": verdicts}

    def _background(self, case: Case, life: Life, name: str, seed: int) -> tuple[float, float]:
        spec = case.spec
        formulas = repr((spec.consequences[name].no_failure, getattr(spec, "definitions", None)))
        key = (name, seed, formulas, background_digest(life, name))
        if key not in self._backgrounds:
            self._backgrounds[key] = discounted_background(life, name, self.discounts, seed)
        return self._backgrounds[key]

    def _past(self, life: Life, seed: int) -> tuple[PastSurvival, PastCapacities]:
        """The past is that of the unchanged structure, unless a measure says more about its variables."""
        if life.model.correlation is not None:
            return simulate_past(life, seed), PastCapacities()
        axes = frozenset(life.past_axes)
        key = (seed, axes, axes & life.renewed)
        if key not in self._pasts:
            self._pasts[key] = (simulate_past(life, seed), PastCapacities())
        return self._pasts[key]

    def losses(self, settings: Settings, pooled: Proposal, choice: Choice) -> dict[str, Any]:
        """Return replicates of the present value of each loss, from the points that all alternatives share.

        If the proposal is by capacity and that does not hold, the result has only the `obstacle`.
        """
        life = self.life(choice)
        names = life.future.exposures[0].losses
        case = self.changed(choice)
        backgrounds = {name: self._background(case, life, name, settings.seed) for name in names}
        if not np.isfinite(list(backgrounds.values())).all():
            return {"status": LOSS_UNDEFINED, "past_survival": None}
        if not pooled.densities:
            zeros = {name: [0.0] * REPLICATES for name in names}
            return {"status": Status.CANNOT_FAIL, "totals": zeros, "backgrounds": backgrounds, "past_survival": None}
        samples = settings.samples or (SAMPLES_BY_CAPACITY if pooled.by_capacity else SAMPLES)
        past, capacities = self._past(life, settings.seed)
        try:
            estimate, totals = discounted_losses(life, pooled, self.discounts, settings.seed, samples, past, capacities)
        except CapacityError as error:
            return {"obstacle": str(error)}
        known = all(np.isfinite(total).all() for total in totals.values())
        years = year_records(estimate, self.structure.present)
        return {
            "status": Status.OK if known else "the losses could not be established",
            "totals": {name: total.tolist() for name, total in totals.items()} if known else {},
            "backgrounds": backgrounds,
            "years": [year.model_dump() for year in (years[0], years[-1])],
            "past_survival": estimate.past_survival if life.past else None,
        }
