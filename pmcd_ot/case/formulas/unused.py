"""What the formulas of a case read, and the definitions and keys that they leave unused."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from pmcd_ot.case.case import Case
from pmcd_ot.case.formulas.losses import loss_formulas
from pmcd_ot.case.formulas.model import FormulaModel
from pmcd_ot.case.formulas.syntax import names, parse
from pmcd_ot.catalogue.unused import Scope, unread_key
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.unused import PLUGIN_WITHOUT_DAM


def names_in(formulas: FormulaModel, situation: str, texts: Iterable[str]) -> set[str]:
    """Return the variables and the definitions that some formulas use in a situation, directly or not."""
    definitions = formulas.definitions(situation)
    found: set[str] = set()
    pending = [name for text in texts for name in names(parse(text))]
    while pending:
        name = pending.pop()
        if name not in found:
            found.add(name)
            if name in definitions:
                pending += names(definitions[name])
    return found


def _definitions(formulas: FormulaModel) -> Iterator[Notice]:
    case = formulas.case
    texts = [state.formula for state in formulas.spec.limit_states.values()]
    texts += loss_formulas(case)
    used_anywhere: set[str] = set()
    for label, situation in formulas.situations.items():
        used = names_in(formulas, label, texts)
        used_anywhere |= used
        for name in situation.definitions:
            if name not in used:
                yield unread_key(case, ["situations", label, "definitions", name], "no limit state uses it there")
    for name in formulas.spec.definitions:
        if name not in used_anywhere:
            yield unread_key(case, ["definitions", name], "no limit state uses it")


def _of_plugins(case: Case) -> Iterator[Notice]:
    for plugin in case.plugins:
        idle = [f"prior of {name}" for name in plugin.priors]
        # A plug-in that is here for its method or its model may well have parts for dams too.
        if not (plugin.methods or plugin.models):
            idle += [f"part '{part.name}'" for part in plugin.parts]
        yield from (PLUGIN_WITHOUT_DAM(what=what, plugin=plugin.name) for what in idle)


def unused_in_formulas(formulas: FormulaModel, scopes: Sequence[Scope]) -> Iterator[Notice]:
    """Yield a notice for each definition that nothing uses, and for all that only a dam can use."""
    yield from _of_plugins(formulas.case)
    yield from _definitions(formulas)
    for scope in scopes:
        for name, declaration in scope.declarations.items():
            for statement in declaration.statements:
                if statement.quantity.shared is not None and (statement.path or statement.from_python):
                    path = [*(statement.path or [name]), "shared"]
                    yield unread_key(formulas.case, path, "a formula case has no monoliths to share a variable")
