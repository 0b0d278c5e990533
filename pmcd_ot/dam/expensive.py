"""An expensive model as a limit state of a monolith."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from pmcd_ot.arrays import Real, Recording, Values
from pmcd_ot.dam.monolith import BASE
from pmcd_ot.dam.monolith_model import DerivedValues, MonolithModel
from pmcd_ot.errors import InputError, suggestion
from pmcd_ot.reliability.expensive import ExpensiveModel, ModelCalls
from pmcd_ot.reliability.problem import Problem

LEVELS = ("head_level", "tail_level")
OPEN_GATE_WIDTH = "open_gate_width"


def knows_gates(model: ExpensiveModel, built: MonolithModel) -> bool:
    """Return whether a model asks for the state of the gates. A variable of the same name keeps its meaning."""
    return OPEN_GATE_WIDTH in model.inputs and OPEN_GATE_WIDTH not in built.model.by_name


def model_problem(
    model: ExpensiveModel,
    built: MonolithModel,
    situation: str,
    others: Iterable[MonolithModel],
    plugins: Sequence[object],
) -> Problem:
    """Return the problem of a model for one monolith in one situation.

    The model gets the situation's water levels beside its inputs; where there is no water, that is the lowest level
    of the base. An input that only `others` have is 0, and so is the ice load in a situation without ice. The input
    `open_gate_width` is the width [m] of the monolith's gates that are open, and `monolith` and `situation` are their
    names. A variable of the same name keeps its meaning.

    Raises:
        InputError: No monolith has one of the inputs in any situation.
    """
    derived = built.planes[BASE].derived
    given = {}
    if knows_gates(model, built):
        given[OPEN_GATE_WIDTH] = float(sum(gate.width for gate in built.monolith.geometry.gates if gate.is_open))
    absent = [name for name in model.inputs if name not in built.model.by_name and name not in (*LEVELS, *given)]
    known = {name for other in others for name in other.model.by_name} if absent else set()
    labels = {"monolith": built.monolith.name, "situation": situation}
    place = {name: labels[name] for name in absent if name in labels and name not in known}
    absent = [name for name in absent if name not in place]
    if unknown := next((name for name in absent if name not in known), None):
        raise InputError(f"model '{model.name}': there is no variable '{unknown}'{suggestion(unknown, sorted(known))}")
    # The ice load is a variable of every situation, also of those in which it does not act.
    if built.monolith.situation.ice == "none" and "ice_load" in model.inputs and "ice_load" not in absent:
        absent.append("ice_load")
    base = built.monolith.geometry.base
    dry = min(base.heel[1], base.toe[1])
    names = list(dict.fromkeys([*model.inputs, *LEVELS]))

    def inputs_of(values: Values) -> Values:
        levels = DerivedValues(values, derived)
        inputs: dict[str, Real] = dict.fromkeys(absent, 0.0)
        inputs |= given
        inputs |= {name: np.maximum(levels[name], dry) for name in LEVELS}
        return inputs | {name: values[name] for name in names if name not in inputs and name not in place}

    inputs_of(recording := Recording(built.model.means))
    notes = [f"There is no {name} here, so the model was given 0." for name in absent]
    calls = ModelCalls(replace(model, inputs=names), inputs_of=inputs_of, plugins=plugins, notes=notes, place=place)
    return Problem(model.name, built.model.restricted(recording.read), calls, expensive=True)
