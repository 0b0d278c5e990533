"""Finding the statements about variables that reach no result: nothing reads them, or a later one replaces them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import NamedTuple

from pmcd_ot.catalogue.case_data import CaseData
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.catalogue.statements import Statement
from pmcd_ot.catalogue.variables import Declaration
from pmcd_ot.errors import nearest
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.unused import (
    OVERRIDE_LEAVES_OUT,
    OVERRIDE_MISSES,
    REPLACED_INPUT,
    UNREAD_KEY,
    UNREAD_VARIABLE,
)
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reliability.model import Model


@dataclass(frozen=True, eq=False)
class Scope:
    """One monolith in one situation, or one situation of a formula case.

    Attributes:
        declarations: What is stated of each variable, also of names that are no variable here.
        is_read: Says whether a limit state or a loss reads a variable here.
        why_unread: Gives a sentence on why a variable is not read here, or an empty one.
        stand_ins: Gives the variables that take the place of one that is not read here.
    """

    monolith: str | None
    situation: str
    model: Model
    declarations: Mapping[str, Declaration]
    is_read: Callable[[str], bool]
    why_unread: Callable[[str], str] = lambda name: ""
    stand_ins: Callable[[str], Sequence[str]] = lambda name: ()

    def varies(self, name: str) -> bool:
        """Return whether a result reads the variable here, and it is random."""
        return name in self.model.axis and self.is_read(name)


class _Origin(NamedTuple):
    """Where the user wrote something. All rows of a table have one origin in their typical monolith."""

    key: str
    table: str | None = None
    line: int | None = None
    is_outside: bool = False

    @property
    def words(self) -> str:
        if self.is_outside:
            return self.key
        return f"the column {self.key}" if self.table else f"the key {self.key}"

    @property
    def opening(self) -> str:
        return self.words if self.is_outside else self.words[0].upper() + self.words[1:]


def _origin(case: CaseData, statement: Statement) -> _Origin:
    if not statement.path:
        return _Origin(statement.outside, is_outside=True)
    fault = case.document.fault(statement.path, "")
    table = None if fault.file == case.document.name else PurePath(fault.file or "").name
    return _Origin(fault.key or "", table, fault.line)


def unread_key(case: CaseData, path: KeyPath, reason: str) -> Notice:
    """Return the notice that a key has no effect, with its place in the case."""
    origin = _origin(case, Statement(Quantity(), path))
    return UNREAD_KEY(key=origin.key, reason=reason).at(source=origin.table, key=origin.key, line=origin.line)


class _Use(NamedTuple):
    """One statement in one scope, with those that are laid over it there."""

    scope: Scope
    name: str
    statement: Statement
    later: Sequence[Statement]


def _stated_values(statement: Statement) -> dict[str, object]:
    """Return the parameters that a statement gives. A constant counts as a mean."""
    quantity = statement.quantity
    values = {"mean" if key == "value" else key: value for key, value in quantity.parameters.items()}
    values.pop("distribution", None)
    values.pop("degrees", None)
    return values | {"test results": quantity.update} if quantity.update else values


def _replaced(use: _Use) -> dict[str, Statement]:
    """Return each parameter for which a later statement has another value, with that statement."""
    replaced = {}
    for parameter, value in _stated_values(use.statement).items():
        later = next((other for other in reversed(use.later) if other.hides(parameter)), None)
        if later and _stated_values(later).get(parameter) != value:
            replaced[parameter] = later
    return replaced


@dataclass
class _Search:
    """`changed` are the variables of the whole case that an input of a study has set."""

    case: CaseData
    scopes: Sequence[Scope]
    changed: Collection[str]
    needs_variables: bool
    _origins: dict[object, _Origin] = field(default_factory=dict)

    def origin(self, statement: Statement) -> _Origin:
        key = tuple(statement.path), statement.outside
        if key not in self._origins:
            self._origins[key] = _origin(self.case, statement)
        return self._origins[key]

    def uses(self) -> dict[_Origin, list[_Use]]:
        uses: dict[_Origin, list[_Use]] = {}
        for scope in self.scopes:
            for name, declaration in scope.declarations.items():
                statements = [*declaration.prior_statements, *declaration.statements]
                for index, statement in enumerate(statements):
                    use = _Use(scope, name, statement, statements[index + 1 :])
                    uses.setdefault(self.origin(statement), []).append(use)
        return uses

    def unread(self, origin: _Origin, uses: Sequence[_Use]) -> Notice | None:
        scope, name, statement, _ = uses[0]
        exists = any(name in other.model.by_name for other in self.scopes)
        if exists and statement.outside and not statement.from_python and not statement.quantity.parameters:
            return None  # an overlay serves many cases, and says how a variable behaves wherever it is read
        hint = f". {why}" if (why := scope.why_unread(name)) else "."
        if statement.outside and not why:
            others = {other: None for own in self.scopes for other in own.model.by_name if other != name}
            if near := nearest(name, list(others)):
                hint = f"; did you mean '{near}'?"
        where = ""
        if statement.path and statement.path[0] == "situations":
            where = f" of situation {scope.situation}"
        return UNREAD_VARIABLE(input=origin.opening, name=name, where=where, hint=hint)

    def _is_deliberate(self, name: str, statement: Statement) -> bool:
        """Return whether a statement is a change to the case, which is meant to replace what the file says."""
        return statement.from_python or (name in self.changed and not statement.is_local)

    def _is_stated_too(self, use: _Use, stand_ins: Sequence[str]) -> bool:
        """Return whether one of the stand-ins has an override that goes with this one."""
        for name in stand_ins:
            for other in use.scope.declarations[name].statements:
                is_beside = list(other.path[:-1]) == list(use.statement.path[:-1])
                is_for_situation = "situations" in other.path[:1] and not self._is_deliberate(use.name, use.statement)
                if is_beside or is_for_situation:
                    return True
        return False

    def missed(self, origin: _Origin, uses: Sequence[_Use]) -> Iterator[Notice]:
        """Yield a notice for the monoliths that an override passes by, since they describe the same thing otherwise."""
        _, name, statement, _ = uses[0]
        is_override = statement.from_python or "variables" in statement.path
        if not (is_override and (statement.marginal or _stated_values(statement))):
            return
        # A monolith's own key is expected to go before what the case says of all. A change is meant for all.
        is_change = "situations" in statement.path[:1] or self._is_deliberate(name, statement)
        code = OVERRIDE_MISSES if is_change else OVERRIDE_LEAVES_OUT
        monoliths: dict[str, dict[str, None]] = {}
        for use in uses:
            stand_ins = () if use.scope.is_read(use.name) else use.scope.stand_ins(use.name)
            if stand_ins and not self._is_stated_too(use, stand_ins):
                monoliths.setdefault(" and ".join(stand_ins), {})[use.scope.monolith or ""] = None
        for words, names in monoliths.items():
            yield code(input=origin.opening, name=name, instead=words).at(monoliths=list(names))

    def _differs_by_place(self, name: str) -> bool:
        kinds = set()
        for scope in self.scopes:
            if name in scope.declarations and name in scope.model.by_name:
                declaration = scope.declarations[name]
                statements = [*declaration.prior_statements, *declaration.statements]
                kinds.add(repr([_stated_values(own) for own in statements if not self._is_deliberate(name, own)]))
        return len(kinds) > 1

    def replaced(self, origin: _Origin, uses: Sequence[_Use]) -> Notice | None:
        _, name, statement, _ = uses[0]
        if statement.outside or (self.needs_variables and not statement.is_local):
            return None
        everywhere: dict[str, Statement] | None = None
        for use in uses:
            here = _replaced(use)
            if everywhere is not None and everywhere.keys() <= here.keys():
                continue
            if use.scope.is_read(use.name):
                everywhere = {key: later for key, later in here.items() if everywhere is None or key in everywhere}
                if not everywhere:
                    return None
        if not everywhere:
            return None
        later = next(iter(everywhere.values()))
        if self._is_deliberate(name, later) and not (statement.is_local and self._differs_by_place(name)):
            return None
        # Such a key must be given for the variable to exist, even if each monolith then has its own value.
        brings_into_being = statement.path[0] != "monoliths" and "variables" not in statement.path
        if brings_into_being and later.is_local and later.path[:2] != statement.path[:2]:
            return None
        what = name
        if everywhere.keys() != _stated_values(statement).keys():
            what = f"the {' and '.join(everywhere)} of {name}"
        return REPLACED_INPUT(input=origin.opening, what=what, other=self.origin(later).words)


def unused_statements(
    case: CaseData, scopes: Sequence[Scope], changed: Collection[str] = (), needs_variables: bool = False
) -> Iterator[Notice]:
    """Yield a notice for each statement that acts in none of the scopes, or that passes a monolith by.

    Args:
        case: The case, for the places of its keys.
        scopes: All its monoliths in all its situations.
        changed: The variables that an input of a study has set for the whole case.
        needs_variables: Whether the case must describe each variable, even if every situation replaces it.
    """
    search = _Search(case, scopes, changed, needs_variables)
    rows: dict[Notice, dict[str, None]] = {}
    for origin, uses in search.uses().items():
        if any(use.scope.is_read(use.name) for use in uses):
            yield from search.missed(origin, uses)
            notice = search.replaced(origin, uses)
        else:
            notice = search.unread(origin, uses)
        if notice and origin.table:
            monoliths = rows.setdefault(notice.at(source=origin.table, key=origin.key), {})
            monoliths.update(dict.fromkeys(use.scope.monolith or "" for use in uses))
        elif notice:
            yield notice if origin.is_outside else notice.at(key=origin.key, line=origin.line)
    for notice, monoliths in rows.items():
        yield notice.at(monoliths=list(monoliths))


def unused_correlations(
    case: CaseData, correlations: Sequence[tuple[str, str, float]], scopes: Sequence[Scope]
) -> Iterator[Notice]:
    """Yield a notice for each correlation whose two variables never meet."""
    for index, (first, second, pearson) in enumerate(correlations):
        if not pearson or any(scope.varies(first) and scope.varies(second) for scope in scopes):
            continue
        idle = [name for name in (first, second) if not any(scope.varies(name) for scope in scopes)]
        # In a life, variables of different situations meet.
        monoliths = [{scope.monolith for scope in scopes if scope.varies(name)} for name in (first, second)]
        if idle:
            reason = f"no limit state reads {idle[0]} as a random variable, so {first} and {second} never meet"
            yield unread_key(case, ["correlations", index], reason)
        elif monoliths[0].isdisjoint(monoliths[1]):
            yield unread_key(case, ["correlations", index], f"no monolith has both {first} and {second}")
