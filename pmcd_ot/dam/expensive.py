"""An expensive model as a limit state of a monolith."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from operator import itemgetter

import numpy as np

from pmcd_ot.arrays import Real, Recording, Values
from pmcd_ot.dam.monolith import ACCELERATION, BASE
from pmcd_ot.dam.monolith_model import DerivedValues, MonolithModel
from pmcd_ot.errors import InputError, suggestion
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import active_learning as codes
from pmcd_ot.reliability.expensive import ExpensiveModel, ModelCalls
from pmcd_ot.reliability.problem import Problem

LEVELS = ("head_level", "tail_level")
OPEN_GATE_WIDTH = "open_gate_width"
# A load or a support that a monolith lacks is truly 0. These are not: it has some such value, but does not state it.
_NEVER_ZERO = re.compile(
    r"uplift_diagram\.\d+|\w*drain_residual|\w*uplift_\w*factor|(concrete|rock)_(unit_weight|tensile_strength)"
    r"|elastic_modulus|foundation_stiffness"
)

# Gives one input of a model from the variables and what follows from them.
Source = Callable[[Values], Real]


def knows_gates(model: ExpensiveModel, built: MonolithModel) -> bool:
    """Return whether a model asks for the state of the gates. A variable of the same name keeps its meaning."""
    return OPEN_GATE_WIDTH in model.inputs and OPEN_GATE_WIDTH not in built.model.by_name


def idle_loads(built: MonolithModel) -> list[str]:
    """Return the loads that are variables of every situation, but do not act in this one."""
    idle = []
    if not built.monolith.has_ice:
        idle.append("ice_load")
    if not built.monolith.situation.earthquake and "earthquake" in built.monolith.dam.model_fields_set:
        idle += [ACCELERATION, "vertical_acceleration"]
    return idle


def _sources(built: MonolithModel) -> dict[str, Source]:
    """Return all that a model can be given as a number, each as it acts on this monolith in this situation."""
    monolith = built.monolith
    base = monolith.geometry.base
    dry = min(base.heel[1], base.toe[1])
    open_width = float(sum(gate.width for gate in monolith.geometry.gates if gate.is_open))
    sources: dict[str, Source] = {
        OPEN_GATE_WIDTH: lambda values: open_width,
        "has_ice": lambda values: float(monolith.has_ice),
        "has_earthquake": lambda values: float(monolith.is_shaking),
    }
    sources |= {name: itemgetter(name) for name in built.model.by_name}
    sources |= monolith.shares
    sources["head_level"] = lambda values: np.maximum(values["head_level"], dry)
    sources["tail_level"] = lambda values: np.maximum(values["tail_level"], dry)
    # These are variables only where a key states them. Elsewhere they follow from others.
    sources.setdefault("water_level", sources["head_level"])
    sources.setdefault("tailwater_level", sources["tail_level"])
    sources.setdefault("total_friction_angle", lambda values: np.degrees(np.arctan(values["contact friction"])))
    for name in ("tan_internal_friction", "vertical_acceleration"):
        if monolith.derived.get(name):
            sources.setdefault(name, itemgetter(name))
    for name in idle_loads(built):
        sources.pop(name, None)
    return sources


def doubtful_inputs(model: ExpensiveModel, built: MonolithModel) -> Iterator[Notice]:
    """Yield a warning for each input whose value is not that of the monolith."""
    sources = _sources(built)
    for name in model.inputs:
        if name not in sources and _NEVER_ZERO.fullmatch(name):
            notice = codes.MODEL_GIVEN_ZERO(model=model.name, name=name)
            yield notice.at(monoliths=built.monolith.name, situations=built.monolith.situation.name)
    reads_only_priors = "tan_basic_friction" in model.inputs and "total_friction_angle" not in model.inputs
    if reads_only_priors and "total_friction_angle" in built.model.by_name:
        yield codes.MODEL_GIVEN_BASIC_FRICTION(model=model.name).at(monoliths=built.monolith.name)


def model_problem(
    model: ExpensiveModel,
    built: MonolithModel,
    situation: str,
    others: Iterable[MonolithModel],
    plugins: Sequence[object],
) -> Problem:
    """Return the problem of a model for one monolith in one situation.

    The model gets the situation's water levels beside its inputs; where there is no water, that is the lowest level
    of the base. A share lies from 0 to 1, and may be a plain number. An input that only `others` have is 0, and so are
    the ice load and the accelerations in a situation without them. The input `open_gate_width` is the width [m] of
    the monolith's gates that are open, and `monolith` and `situation` are their names. A variable of the same name
    keeps its meaning.

    Raises:
        InputError: No monolith has one of the inputs in any situation.
    """
    sources = _sources(built)
    lacking = [name for name in model.inputs if name not in sources]
    known: set[str] = set()
    for other in others if lacking else ():
        known.update(other.model.by_name, _sources(other))
    labels = {"monolith": built.monolith.name, "situation": situation}
    place = {name: labels[name] for name in lacking if name in labels and name not in known}
    absent = [name for name in lacking if name not in place]
    if unknown := next((name for name in absent if name not in known), None):
        raise InputError(f"model '{model.name}': there is no variable '{unknown}'{suggestion(unknown, sorted(known))}")
    names = list(dict.fromkeys([*model.inputs, *LEVELS]))
    hidden = built.model.by_name.keys() - LEVELS  # a variable keeps its meaning
    derived = {name: derive for name, derive in built.planes[BASE].derived.items() if name not in hidden}

    def inputs_of(values: Values) -> Values:
        with_derived = DerivedValues(values, derived)
        inputs: dict[str, Real] = dict.fromkeys(absent, 0.0)
        return inputs | {name: sources[name](with_derived) for name in names if name in sources}

    recording = Recording(built.model.means)
    inputs_of(recording)
    notes = [f"There is no {name} here, so the model was given 0." for name in absent]
    calls = ModelCalls(replace(model, inputs=names), inputs_of=inputs_of, plugins=plugins, notes=notes, place=place)
    return Problem(model.name, built.model.restricted(recording.read), calls, expensive=True)
