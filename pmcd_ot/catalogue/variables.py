"""The one way to make a basic variable: from its prior, and from all that is stated of it, in this order.

1. The prior of the catalogue, with its overlays, or of a plug-in.
2. The key that gives the variable, such as `friction_angle`. A cell of a monolith table is such a key.
3. The `variables` of the case, of the monolith and of the situation.
4. The changes from Python, in the order in which they were made.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pmcd_ot.catalogue.case_data import CaseData
from pmcd_ot.catalogue.conditions import may_be_tested
from pmcd_ot.catalogue.families import MODIFIERS, laid_over, make_marginal, modified, parameters_of
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.catalogue.statements import InputChange, Statement
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.marginal import Constant, Marginal
from pmcd_ot.reliability.model import Variable
from pmcd_ot.reliability.updating import Posterior, posterior

OVERRIDE = "override"
_MOMENTS = {"mean", "sd", "cov"}
# The normal scores at which two distributions are compared. The far ones show a truncation.
_COMPARED = np.array([-7.0, -3.0, -1.0, 0.0, 1.0, 3.0, 7.0])


@dataclass(frozen=True, eq=False)
class Declaration:
    """How one variable came about in one monolith and situation.

    Attributes:
        statements: All that is stated of it, the first at the bottom.
        prior_key: The key of the case from which the prior took its mean, if any.
    """

    prior: Prior
    statements: Sequence[Statement]
    prior_key: KeyPath = ()

    @property
    def is_tested(self) -> bool:
        """Whether test results give the variable its distribution (I:8)."""
        replacing = [statement for statement in self.statements if statement.is_whole]
        return bool(replacing) and replacing[-1].quantity.update is not None

    @property
    def prior_statements(self) -> list[Statement]:
        """What the case has said through the prior: its mean, if a key gave it."""
        if not self.prior_key:
            return []
        mean = self.prior.parameters.get("mean", self.prior.parameters.get("value"))
        return [Statement(Quantity(mean=mean), self.prior_key)]


def statements_of(case: CaseData, name: str, in_file: Sequence[Statement]) -> list[Statement]:
    """Return all statements of a variable in their order, given those that the case file makes."""
    statements = list(in_file)
    if overlay := case.catalogue.traits.get(name):
        statements.insert(0, overlay)
    changed_from_python = False
    for change in case.python_changes:
        if not isinstance(change, InputChange):
            if change.name == name:
                statements.append(change.statement)
                changed_from_python = True
        elif changed_from_python:
            statements += _stated_again(change, in_file)
    return statements


def _stated_again(change: InputChange, in_file: Sequence[Statement]) -> list[Statement]:
    """Return the change as a statement of its own, if it is one of this variable's keys."""
    for statement in in_file:
        length = len(statement.path)
        if length and change.path[:length] == tuple(statement.path) and len(change.path) <= length + 1:
            parameter = str(change.path[length]) if len(change.path) > length else "value"
            quantity = Quantity(**Quantity.keys_of_input(parameter, change.value))
            return [Statement(quantity, statement.path, from_python=True)]
    return []


@dataclass
class _Draft:
    """A variable while its statements are laid over its prior.

    `base` is a distribution that keys cannot describe. `parameters` then only truncate it.
    """

    name: str
    prior: Prior
    parameters: dict[str, Any] = field(init=False)
    base: Marginal | None = field(init=False)
    tests: Posterior | None = None
    correlation_length: float | None = None

    def __post_init__(self) -> None:
        prior = self.prior
        self.parameters = dict(prior.parameters)
        self.base = None if prior.parameters else prior.marginal
        self.unit = prior.unit
        self.origin = prior.origin
        self.limit = prior.limit
        self.correlation_length = prior.correlation_length
        self.shared = bool(prior.shared)
        self.renewed = bool(prior.renewed)
        self.assumed = set(prior.assumed)
        self.stated = prior.replaces_code
        self.departs = prior.replaces_code
        # A resistance is told from its namesakes by its monolith alone.
        self.kind = prior.identity if prior.shared or prior.renewed else ""

    def lay(self, case: CaseData, statement: Statement) -> None:
        """Lay one statement over what is there. Raises ValueError if the two describe no distribution."""
        quantity = statement.quantity
        self._lay_labels(quantity)
        if statement.marginal:
            self.base = statement.marginal
            self.tests = None
            self.parameters = {}
            self._name_origin(statement)
        elif quantity.update:
            self._lay_tests(case, quantity)
        elif quantity.parameters:
            self._lay_parameters(statement)
        else:
            return
        self.stated = True
        if statement.from_python and not quantity.update:
            self.origin = f"{OVERRIDE} from Python"
        if statement.is_whole and not statement.is_local and self.kind:
            self.kind = "the case's own"  # it takes the place of every prior
        if "truncate_above" in quantity.parameters:
            bound = quantity.truncate_above
            self.limit = bound if isinstance(bound, str) else None
        elif statement.is_whole and not statement.marginal:
            self.limit = self.prior.limit

    def _lay_labels(self, quantity: Quantity) -> None:
        self.unit = quantity.unit or self.unit
        self.correlation_length = quantity.correlation_length or self.correlation_length
        if quantity.renewed is not None:
            self.renewed = quantity.renewed == "yearly"
            self.assumed.discard("renewed")
        if quantity.shared is not None:
            self.shared = quantity.shared
            self.assumed.discard("shared")

    def _lay_tests(self, case: CaseData, quantity: Quantity) -> None:
        assert quantity.update is not None
        if quantity.parameters.keys() - MODIFIERS:
            raise ValueError("a variable with test results takes its distribution from them alone")
        # Where the model fixes the variable's unit, the case's own `unit` is only a label.
        has_fixed_unit = self.prior.parameters or self.prior.unit not in ("", "-")
        unit = self.prior.unit if has_fixed_unit else quantity.unit
        results = case.numbers(quantity.update, "degrees" if quantity.degrees else unit, self.name)
        self.tests = posterior(results, **quantity.update.settings)
        self.base = self.tests.marginal
        self.parameters = quantity.parameters
        self.origin = f"tests ({self.tests.tests}), by I:8"
        self.departs = bool(self.prior.binding and self.prior.origin) and not may_be_tested(self.name)
        if self.departs:
            self.origin = f"{OVERRIDE} of {self.prior.origin} by {self.origin}"

    def _lay_parameters(self, statement: Statement) -> None:
        stated = statement.quantity.parameters
        if self.tests and not statement.is_whole:
            normal = {"distribution": "normal", "mean": self.tests.mean, "sd": self.tests.sd}
            self.parameters = laid_over(normal | self.parameters, stated)
            self.base = None
            self.tests = None
            self.origin = f"{OVERRIDE} of {self.origin}"
            self.departs = True
            return
        if self.base and not statement.is_whole:
            self._amend_base(self.base, stated)
        else:
            self.parameters = laid_over(self.parameters, stated)
            self.base = None
            self.tests = None
        self._name_origin(statement)

    def _amend_base(self, base: Marginal, stated: dict[str, Any]) -> None:
        if known := parameters_of(base):
            self.base = None
            self.parameters = laid_over(known | self.parameters, stated)
            return
        others = stated.keys() - MODIFIERS
        if others - _MOMENTS or (others and base is self.prior.marginal):
            raise ValueError(f"{base.describe()} cannot be amended by {', '.join(sorted(others))}; give a distribution")
        if others:
            old_mean, old_sd = base.stated_moments
            mean = stated.get("mean", old_mean)
            sd = stated["cov"] * abs(mean) if "cov" in stated else stated.get("sd", old_sd)
            self.base = base.with_moments(mean, sd)
        self.parameters |= {key: stated[key] for key in MODIFIERS if key in stated}

    def _name_origin(self, statement: Statement) -> None:
        prior = self.prior
        leaves_mean_open = "cov" in prior.parameters and "mean" not in prior.parameters
        if prior.binding and prior.origin and not leaves_mean_open:
            self.origin = f"{OVERRIDE} of {prior.origin}"
            self.departs = True
        elif "cov" in prior.parameters and not statement.hides("cov"):
            self.origin = f"case, with the scatter of {prior.origin}"
            self.departs = False
        else:
            self.origin = "case"
            self.departs = False

    def marginal(self) -> Marginal:
        return modified(self.base, self.parameters) if self.base else make_marginal(self.parameters)


def _distribution_of(prior: Prior) -> Marginal | None:
    """Return the prior's own distribution, or None if it leaves a parameter to the case."""
    try:
        return make_marginal(prior.parameters) if prior.parameters else prior.marginal
    except ValueError:
        return None


def _clear_harmless_override(draft: _Draft, marginal: Marginal) -> None:
    """An override is no departure if it leaves the prior as it was, or credits less than the most that it allows."""
    prior = draft.prior
    usual = _distribution_of(prior) if draft.departs and not prior.replaces_code else None
    if usual is None or draft.limit != _Draft(draft.name, prior).limit:
        return
    if np.allclose(marginal.from_standard(_COMPARED), usual.from_standard(_COMPARED), rtol=1e-9, atol=0.0):
        draft.origin = prior.origin
        draft.departs = False
    elif prior.is_greatest_credit and marginal.moments[0] <= usual.moments[0] * (1 + 1e-9):
        draft.origin = f"case, within {prior.origin}"
        draft.departs = False


def resolve(case: CaseData, name: str, declaration: Declaration, path: KeyPath, owner: str = "") -> Variable:
    """Return the variable that a prior and the statements over it describe.

    Args:
        case: The case, for its tables and the places of its faults.
        name: The variable's name.
        declaration: Its prior, and its statements from `statements_of`.
        path: Where a fault is reported if nothing is stated.
        owner: The situation whose own level or load it is, if any.

    Raises:
        InputError: The prior and the statements together describe no distribution.
    """
    draft = _Draft(name, declaration.prior)
    if isinstance(bound := draft.parameters.get("truncate_above"), str):
        draft.limit = bound
    last = Statement(Quantity(), path)
    try:
        for statement in declaration.statements:
            last = statement
            draft.lay(case, statement)
        marginal = case.year if name == YEAR and case.year else draft.marginal()
    except ValueError as error:
        if last.outside:
            raise InputError(Fault(f"{name}: {error}", key=last.outside)) from None
        raise case.error(last.path, str(error) if name in last.path else f"{name}: {error}") from None
    _clear_harmless_override(draft, marginal)
    return Variable(
        name,
        marginal,
        draft.unit,
        draft.origin,
        limit=None if isinstance(marginal, Constant) else draft.limit,
        renewed=draft.renewed,
        shared=draft.shared,
        assumed=frozenset(draft.assumed),
        stated=draft.stated,
        departs=draft.departs,
        kind=draft.kind,
        owner=owner,
        correlation_length=draft.correlation_length,
        tests=draft.tests,
    )
