"""A case in any year of its service: the problems of `run`, with the year left open."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

from pmcd_ot.assessment.dam_problems import DamProblems
from pmcd_ot.assessment.loading import problems_of, unchecked_problems
from pmcd_ot.case.case import Case
from pmcd_ot.catalogue.service import CarriedLoad, Survival, present_year
from pmcd_ot.catalogue.statements import InputChange, Statement, VariableChange
from pmcd_ot.dam.part import built_in_parts
from pmcd_ot.dam.service import hold_mean_cracks, same_situation
from pmcd_ot.errors import InputError, suggestion
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reliability.families import Normal
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.marginal import Constant
from pmcd_ot.studies.life.carried_own_code import named_after, unobserved_values, with_values


class Structure:
    """A case as the studies of a life follow it.

    Attributes:
        present: The year of service that the case is assessed for.
        problems: Its problems, in which the year of service is a variable.
        unobserved: Under a carried load, the values taken for the user's yearly variables that it does not state.
    """

    def __init__(self, case: Case) -> None:
        self.case = case
        self.present = present_year(case.spec)
        self.survival = case.spec.survival or Survival()
        # As a random variable, the year is not worked into g beforehand. It is never drawn.
        self.problems = unchecked_problems(replace(case, year=Normal(float(self.present), 1.0)))
        self.year = self.problems.year
        self.unobserved: dict[str, float] = {}
        self._carried: dict[int, Structure] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return Structure, (self.case,)

    @property
    def is_dam(self) -> bool:
        return isinstance(self.problems, DamProblems)

    @property
    def any_situation(self) -> str:
        """A situation in which to look up the failure modes, which are the same in all."""
        return next(iter(self.year.situations))

    def in_year(self, year: int) -> Case | None:
        """Return the case as it is in another year of service, or None if it is the same in all."""
        for monolith, situation, limit_state in self.problems.names:
            if YEAR in self.problems.mode(situation, monolith, limit_state).problem.model.axis:
                return replace(self.case, year=Constant(float(year)))
        return None

    def at_present(self) -> Structure:
        """Return the structure for the present year alone, in which every variable is a physical quantity."""
        if isinstance(self.problems, DamProblems) and self.problems.floods.have_trend:
            # The flood as it is given is that of the present year.
            return Structure(self.case.with_inputs({"flood.trend": 0.0}))
        return self

    def under_carried_load(self, index: int) -> Structure:
        """Return the structure with a load that it has carried as its only situation, `CARRIED`."""
        if index not in self._carried:
            path: KeyPath = ["survival", "loads", index]
            load = self.survival.loads[index]
            spec = self.case.spec.model_copy(update=self.problems.keys_under(load, path))
            changes = self._with_load_stated(load, path)
            try:
                structure = Structure(replace(self.case, spec=spec, python_changes=changes, adds_situations=False))
                structure = self._with_own_code_settled(structure, load)
                if isinstance(self.problems, DamProblems) and isinstance(structure.problems, DamProblems):
                    hold_mean_cracks(structure.problems.dam, self.problems.dam, self.problems.floods, load)
                known = structure.variable_names
            except InputError as error:
                raise self.case.error(path, "; ".join(fault.cause for fault in error.faults)) from None
            for name in load.variables:
                if name not in known:
                    raise self.case.error(path, f"there is no variable '{name}'{suggestion(name, known)}")
            self._carried[index] = structure
        return self._carried[index]

    def _with_own_code_settled(self, day: Structure, load: CarriedLoad) -> Structure:
        """Return the day of a carried load with the name and the yearly values that a user's code gets on it."""
        if not (isinstance(self.problems, DamProblems) and isinstance(day.problems, DamProblems)):
            return day
        if all(part in built_in_parts() for part in self.case.parts):
            return day
        if situation := same_situation(self.problems.dam, load):
            day = Structure(named_after(day.case, day.problems, situation))
        assert isinstance(day.problems, DamProblems)
        if unobserved := unobserved_values(day.problems, load.variables):
            day = Structure(with_values(day.case, unobserved))
            day.unobserved = unobserved
        return day

    def _with_load_stated(self, load: CarriedLoad, path: KeyPath) -> tuple[VariableChange | InputChange, ...]:
        """What was carried is stated last: after a distribution from Python, and after the situation that it amends."""
        changes = list(self.case.python_changes)
        for name, quantity in load.variables.items():
            if self.case.python_input(name) or not Statement(quantity).is_whole:
                changes.append(VariableChange(name, Statement(quantity, [*path, "variables", name])))
        return tuple(changes)

    @cached_property
    def variable_names(self) -> list[str]:
        """The variables of all its monoliths and situations."""
        for name in self.problems.names:
            self.problems.problem(name)
        names = {name for _, _, model in self.problems.models() for name in model.by_name}
        return sorted(names - {YEAR})


def structure_of(case: Case) -> Structure:
    """Return the structure of a case. Raises `InputError` if it is faulty, or has an expensive model."""
    problems = problems_of(case)
    if not problems.names:
        raise case.error(["situations"], "no situation can be assessed")
    for name in problems.select(situation=problems.names[0].situation):
        if problems.problem(name).expensive:
            raise case.error([], f"{name.limit_state} is an expensive model, and this study needs millions of calls")
    return Structure(case)
