"""From what a case says of a variable, and what the catalogue knows of it, to the variable."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pmcd_ot.catalogue.case_data import CaseData
from pmcd_ot.catalogue.families import MODIFIERS, laid_over, make_marginal, modified
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.catalogue.quantity import BasisSpec, Quantity
from pmcd_ot.errors import InputError, suggestion
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reliability.marginal import Constant
from pmcd_ot.reliability.model import Correlations, Model, Variable
from pmcd_ot.reliability.updating import Posterior, posterior

OVERRIDE = "override"


@dataclass(frozen=True)
class Given:
    """What the case says of a variable at one place."""

    quantity: Quantity
    path: KeyPath


def make_variable(case: CaseData, name: str, prior: Prior, givens: Sequence[Given], path: KeyPath) -> Variable:
    """Each of `givens` is laid over the prior in turn; a distribution set from Python beats them all."""
    parameters, unit, origin, limit = dict(prior.parameters), prior.unit, prior.origin, prior.limit
    complete = prior.binding and bool(prior.origin) and ("mean" in parameters or "cov" not in parameters)
    result: Posterior | None = None
    renewed = prior.renewed
    try:
        for given in givens:
            quantity, path = given.quantity, given.path
            stated, unit = quantity.parameters, quantity.unit or unit
            renewed = renewed if quantity.renewed is None else quantity.renewed == "yearly"
            if quantity.update:
                if stated.keys() - MODIFIERS:
                    raise ValueError("a variable with test results takes its distribution from them alone")
                # Where the model fixes the variable's unit, the case's own `unit` is only a label.
                wanted = prior.unit if prior.parameters or prior.unit not in ("", "-") else quantity.unit
                tests = case.numbers(quantity.update, "degrees" if quantity.degrees else wanted)
                result, parameters = posterior(tests, **quantity.update.settings), stated
                origin = f"tests ({result.tests}), by I:8"
            elif stated and result and not {"distribution", "value"} & stated.keys():
                parameters = laid_over(
                    {"distribution": "normal", "mean": result.mean, "sd": result.sd} | parameters, stated
                )
                result, origin = None, f"{OVERRIDE} of {origin}"
            elif stated:
                whole = bool({"distribution", "value"} & stated.keys())
                result, parameters = None, laid_over(parameters, stated)
                if complete:
                    origin = f"{OVERRIDE} of {prior.origin}"
                else:
                    borrowed = "cov" in prior.parameters and not (whole or {"sd", "cov"} & stated.keys())
                    origin = f"case, with the scatter of {prior.origin}" if borrowed else "case"
        if name in case.own_marginals:
            marginal, origin = case.own_marginals[name], f"{OVERRIDE} from Python"
        elif prior.marginal and not (result or parameters):
            marginal = prior.marginal
        else:
            marginal = modified(result.marginal, parameters) if result else make_marginal(parameters)
    except ValueError as error:
        raise case.error(path, f"{name}: {error}" if name not in path else str(error)) from None
    if "truncate_above" in parameters:
        limit = parameters["truncate_above"] if isinstance(parameters["truncate_above"], str) else None
    return Variable(name, marginal, unit, origin, None if isinstance(marginal, Constant) else limit, renewed)


def checked_correlations(case: CaseData, spec: BasisSpec, known: Iterable[str]) -> Correlations:
    names, faults = list(known), []
    pairs: dict[tuple[str, str], float] = {}
    for index, (first, second, pearson) in enumerate(spec.correlations):
        causes = [f"there is no variable '{n}'{suggestion(n, names)}" for n in (first, second) if n not in names]
        if first == second:
            causes.append("a variable cannot be correlated with itself")
        if (first, second) in pairs or (second, first) in pairs:
            causes.append(f"the correlation of {first} and {second} is given twice")
        faults += [case.document.fault(["correlations", index], cause) for cause in causes]
        pairs[first, second] = pearson
    if faults:
        raise InputError(*faults)
    return pairs


def make_model(case: CaseData, variables: Iterable[Variable], correlations: Correlations) -> Model:
    """A model whose limits and correlations are known to be usable."""
    model = Model(tuple(variables), correlations)
    limits = [variable.limit for variable in model.random if variable.limit]
    for variable in (v for v in model.random if v.limit):
        limit, cause = model.by_name.get(variable.limit or ""), None
        if limit is None:
            cause = f"there is no variable '{variable.limit}'{suggestion(variable.limit or '', model.by_name)}"
        elif limit.limit or (limit.is_random and limits.count(limit.name) > 1):
            cause = f"'{limit.name}' can limit only one variable, and can have no random limit itself"
        else:
            try:
                model.moments(variable.name)
            except ValueError as error:
                cause = str(error)
        if cause:
            raise case.error(["variables", variable.name, "truncate_above"], cause)
    try:
        _ = model.cholesky
    except ValueError as error:
        raise case.error(["correlations"], str(error)) from None
    return model
