"""Joining variables into a model, with their correlations and their upper limits checked."""

from __future__ import annotations

from collections.abc import Iterable

from pmcd_ot.catalogue.case_data import CaseData
from pmcd_ot.catalogue.quantity import BasisSpec
from pmcd_ot.errors import Fault, InputError, suggestion
from pmcd_ot.reliability.copula import CopulaError
from pmcd_ot.reliability.model import Correlations, Model, Variable


def checked_correlations(case: CaseData, spec: BasisSpec, known: Iterable[str]) -> Correlations:
    names = list(known)
    faults = []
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
    """A model whose limits, correlations and copulas are known to be usable."""
    model = Model(tuple(variables), correlations, case.copulas)
    limits = [variable.limit for variable in model.random if variable.limit]
    for variable in (v for v in model.random if v.limit):
        limit = model.by_name.get(variable.limit or "")
        cause = None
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
    check_copulas_of(model)
    return model


def check_copulas_of(model: Model) -> None:
    """Refuse a copula that its variables cannot take."""
    try:
        model.check_copulas()
    except CopulaError as error:
        raise InputError(Fault(str(error), "with_copula")) from None
