"""The formulas of the losses, which dam cases and formula cases both have."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from pmcd_ot.arrays import Values
from pmcd_ot.case.case import Case
from pmcd_ot.case.formulas.program import Program, compile_formulas
from pmcd_ot.case.formulas.syntax import CONSTANTS, Node, names, parse
from pmcd_ot.errors import suggestion
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reliability.lifetime import YEAR


def loss_formulas(case: Case) -> Iterator[str]:
    """Yield every formula under the key `consequences`."""
    for consequence in case.spec.consequences.values():
        yield consequence.no_failure
        if isinstance(consequence.failure, str):
            yield consequence.failure
        else:
            yield from consequence.failure.values()


def compiled_loss(
    case: Case,
    formula: str,
    path: KeyPath,
    definitions: Mapping[str, Node],
    variables: Sequence[str],
    constants: Values,
) -> Program:
    """Return the program of a loss. Raises `InputError` at `path` if it has a name that is not among those given."""
    node = parse(formula)
    known = [name for name in (*variables, *definitions, *CONSTANTS) if name != YEAR]
    for name in names(node):
        if name not in known:
            raise case.error(path, f"a loss cannot depend on '{name}'{suggestion(name, known)}")
    try:
        return compile_formulas([node], definitions, dict.fromkeys(variables), constants)
    except ValueError as error:
        raise case.error(path, str(error)) from None
