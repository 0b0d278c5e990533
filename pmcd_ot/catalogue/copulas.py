"""The copulas of a case: what `with_copula` is given, and whether the case's variables can take it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import openturns as ot

from pmcd_ot.catalogue.case_data import CaseData
from pmcd_ot.catalogue.unused import Scope
from pmcd_ot.errors import Fault, InputError, suggestion
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.unused import UNREAD_COPULA
from pmcd_ot.reliability.copula import Copula, Rosenblatt
from pmcd_ot.reliability.model import Model


def copula_error(names: Iterable[str], cause: str) -> InputError:
    return InputError(Fault(cause, f"with_copula({list(names)})"))


def _names(names: Any) -> tuple[str, ...]:
    is_ordered = isinstance(names, Iterable) and not isinstance(names, str | set | frozenset)
    listed = tuple(names) if is_ordered else ()
    if len(listed) < 2 or not all(isinstance(name, str) for name in listed) or len(set(listed)) < len(listed):
        raise InputError(f"with_copula takes a list of two or more different names of variables, not {names!r}")
    return tuple(map(str, listed))


def _copula(names: tuple[str, ...], copula: Any) -> Copula:
    if not isinstance(copula, ot.Distribution | ot.DistributionImplementation):
        raise copula_error(names, f"a copula of OpenTURNS is needed, such as ot.ClaytonCopula(2.0), not {copula!r:.60}")
    made = Copula(names, ot.Distribution(copula), tuple(range(len(names))))
    if not copula.isCopula():
        raise copula_error(names, f"{made.family} is not a copula; its method getCopula() gives one")
    if copula.getDimension() != len(names):
        raise copula_error(
            names, f"the copula has {copula.getDimension()} dimensions, but {len(names)} names are given"
        )
    try:
        has_density = copula.isContinuous()
        Rosenblatt([made], {name: index for index, name in enumerate(names)}).scores(np.zeros((1, len(names))))
    except (RuntimeError, TypeError, ValueError):
        has_density = False
    if not has_density:
        cause = f"OpenTURNS has no density or no conditional quantiles of {made.family}, and standard space needs them"
        raise copula_error(names, cause)
    return made


def with_one_more(copulas: Sequence[Copula], names: Any, copula: Any) -> tuple[Copula, ...]:
    """Return the copulas with a new one, which replaces those whose variables are all among its own."""
    new = _copula(_names(names), copula)
    kept = [old for old in copulas if not set(old.names) <= set(new.names)]
    for old in kept:
        if common := [name for name in new.names if name in old.names]:
            cause = f"{common[0]} is in the copula of {', '.join(old.names)} already; give one copula for all of them"
            raise copula_error(new.names, cause)
    return (*kept, new)


def check_copula_names(case: CaseData, models: Iterable[Model]) -> None:
    """Refuse a name in a copula that is a random variable in none of the case's models."""
    if not case.copulas:
        return
    known: set[str] = set()
    random: set[str] = set()
    for model in models:
        known.update(model.by_name)
        random.update(model.names)
    for copula in case.copulas:
        for name in copula.names:
            if name not in known:
                raise copula_error(copula.names, f"there is no variable '{name}'{suggestion(name, sorted(known))}")
            if name not in random:
                raise copula_error(copula.names, f"{name} is a constant, and a copula ties only random variables")


def refuse_copulas(case: CaseData, model: Model) -> None:
    """Refuse a model with a variable of a copula, for the studies that follow a structure over its years."""
    for copula in case.copulas:
        if any(name in model.axis for name in copula.names):
            cause = "lives, risks, measures and fragility curves cannot use a copula; state a correlation instead"
            raise copula_error(copula.names, cause)


def unused_copulas(case: CaseData, scopes: Sequence[Scope]) -> Iterator[Notice]:
    """Yield a notice for each copula that ties no two variables which the results read."""
    for copula in case.copulas:
        if not any(_acts(copula, scope, scopes) for scope in scopes):
            yield UNREAD_COPULA(names=", ".join(copula.names))


def _acts(copula: Copula, scope: Scope, scopes: Sequence[Scope]) -> bool:
    read = [name for name in copula.names if scope.varies(name)]
    if len(read) != 1:
        return bool(read)
    # A shared variable ties the monoliths to each other, even where they do not read it.
    others = [v for v in scope.model.random if v.name in copula.names and v.name not in read]
    is_own = not scope.model.by_name[read[0]].shared
    has_neighbours = any(other.monolith != scope.monolith for other in scopes)
    return is_own and has_neighbours and any(variable.shared for variable in others)
