"""Dams of random shape with trials switched on, and their g at normal scores that all of them share."""

import math
import zlib
from dataclasses import dataclass, replace
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

import numpy as np
from pairs import features
from scipy.special import ndtr, ndtri

import pmcd_ot
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.case.nested import get, with_value
from pmcd_ot.dam import failure_modes, loads
from pmcd_ot.dam.keys import MonolithSpec
from pmcd_ot.dam.loads.water import FLOOD_RISE
from pmcd_ot.dam.monolith import BASE
from pmcd_ot.dam.part import FailureMode, built_in_parts, with_keys
from pmcd_ot.dam.trial import Modes, Shape

SAMPLES = 64
# The scores are spread more widely than the variables are, to reach the tails that decide a β.
SPREAD = 1.5
COMMONEST_FLOOD = 0.01

PART_MODULES = [
    import_module(f"{package.__name__}.{module.name}")
    for package in (loads, failure_modes)
    for module in iter_modules(package.__path__)
]
DECLARED = [trial for module in (*PART_MODULES, features) for trial in getattr(module, "TRIALS", ())]
TRIALS = {trial.name: trial for trial in DECLARED}
FAMILIES = {
    module.PART.name: trial.family for module in PART_MODULES for trial in getattr(module, "TRIALS", ()) if trial.family
}
ON_LIFT_JOINTS = {Modes.SLIDING: Modes.JOINT_SLIDING, Modes.TIPPING: Modes.JOINT_TIPPING}
MONOLITH = with_keys(MonolithSpec, built_in_parts(), "monolith_keys")


def generator(*words):
    """Random numbers that depend on these words alone, so that a new part changes no other pair's dam."""
    return np.random.default_rng([zlib.crc32(str(word).encode()) for word in words])


def random_shape(random):
    """From a low weir to a high dam, and from one that cracks at the mean values to a stout one."""
    height = math.exp(random.uniform(math.log(6), math.log(40)))
    length = height * random.uniform(0.62, 1.05)
    return Shape(
        heel=(random.uniform(-20, 20), random.uniform(-10, 300)),
        height=height,
        length=length,
        width=random.uniform(4, 15),
        depth=height * random.uniform(0.8, 0.93),
        batter=length * max(random.uniform(-0.1, 0.12), 0.0),
        crest=length * random.uniform(0.15, 0.3),
    )


def _is_items(value):
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def clash(first, second):
    """Whether two sets of keys give one key in two ways, so that no dam has both."""
    for key in first.keys() & second.keys():
        if key in ("water", "variables"):
            if clash(first[key], second[key]):
                return True
        elif key == "backfill":
            if first[key][0]["side"] == second[key][0]["side"]:
                return True
        elif not _is_items(first[key]):
            return True
    return False


def _place(key):
    return ("monoliths", 0, key) if key in MONOLITH.model_fields else (key,)


def case_data(shape, *key_sets):
    """The plain dam of this shape in situation 1 with these keys. Every failure mode that applies is assessed."""
    section = [*shape.underside(0, 1), shape.on_crest(1), shape.on_crest(0)]
    data = {
        "format": 1,
        "consequence_class": "C",
        "water": {"retention_level": shape.retention_level},
        "monoliths": [{"name": "M1", "section": section, "width": shape.width}],
        "situations": [{"name": "1"}],
    }
    for keys in key_sets:
        for key, value in keys.items():
            before = get(data, _place(key))
            if isinstance(before, dict):
                value = before | value
            elif _is_items(before):
                value = before + value
            data = with_value(data, _place(key), value)
    modes = [part for part in built_in_parts() if isinstance(part, FailureMode)]
    data["limit_states"] = [mode.name for mode in modes if mode.needs is None or mode.needs in data["monoliths"][0]]
    return data


def path_of(data, keys, name):
    """Where the input `name` of a trial with these `keys` stands in the case. In a list it is the trial's item."""
    first, *rest = name.split(".")
    path = _place(first)
    if rest and _is_items(keys.get(first)):
        path = (*path, get(data, path).index(keys[first][0]))
    for word in rest:
        path = (*path, 0, word) if _is_items(get(data, path)) else (*path, word)
    return (*path, "mean") if isinstance(get(data, path), dict) and "mean" in get(data, path) else path


@cache
def _scores(variable):
    scores = SPREAD * generator(variable).standard_normal(SAMPLES)
    scores[0] = 0.0
    return scores


def common_values(model, occurrence):
    """The variables at scores that go by their names, and so are the same in every case."""
    scores = {name: _scores(name) for name in model.names}
    if FLOOD_RISE in scores:
        # The rise is conditional on a flood, whose probability an input can change. Its annual probability is common.
        annual = COMMONEST_FLOOD * ndtr(-scores[FLOOD_RISE])
        scores[FLOOD_RISE] = -ndtri(np.minimum(annual / occurrence, 1 - 1e-12))
    return model.values(np.column_stack(list(scores.values())))


@dataclass
class Margin:
    """The g of one limit state in one situation. `size` is that of its terms, to which a difference is compared."""

    family: Modes
    g: np.ndarray
    size: float
    statics: object = None


class Evaluated:
    """A case, which is given as a `Case` or as its data."""

    def __init__(self, case):
        self.case = case if isinstance(case, pmcd_ot.Case) else pmcd_ot.load_case(case)
        self.problems = problems_of(self.case)

    @cached_property
    def margins(self):
        """By situation and limit state."""
        dam = self.problems.dam
        margins = {}
        for name, situation in dam.situations.assessed.items():
            built = dam.model("M1", name)
            with np.errstate(all="ignore"):
                values = common_values(built.model, situation.occurrence)
                by_state = [
                    {plane: loaded.statics(values) for plane, loaded in state.planes.items()} for state in built.states
                ]
                statics = by_state[0]
                for limit_state in dam.limit_states_of("M1"):
                    plane, mode = dam.limit_states[limit_state]
                    balances = [mode.balance(own[plane]) for own in by_state]
                    resistance, action = balances[0]
                    family = FAMILIES[mode.name] if plane == BASE else ON_LIFT_JOINTS[FAMILIES[mode.name]]
                    # The worst state of the gates counts.
                    g = np.min([np.broadcast_to(np.subtract(*balance), SAMPLES) for balance in balances], axis=0)
                    assert np.isfinite(g).all(), f"g of {limit_state} in situation {name} is no number"
                    size = float(np.mean(np.abs(resistance) + np.abs(action)))
                    if family == Modes.HEEL:  # one term, which may well be near zero
                        size += (
                            float(np.mean(np.abs(statics[plane].applied.vertical)))
                            / statics[plane].footprint.section[0]
                        )
                    margins[name, limit_state] = Margin(family, g, size, statics[plane])
            if situation.occurrence:
                rarity = np.full(SAMPLES, -math.log(situation.occurrence))
                margins[name, "occurrence"] = Margin(Modes.OCCURRENCE, rarity, 1.0)
        return margins


def fitted(random, *trials):
    """A random shape as these trials change it. Their files are written to the current folder."""
    shape = random_shape(random)
    for trial in trials:
        shape = replace(shape, **trial.reshaped)
    for trial in trials:
        for name, text in trial.files(shape).items():
            Path(name).write_text(text, encoding="utf-8")
    return shape
