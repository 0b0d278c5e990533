"""Every two features of a dam together. What is expected is the physics that each part declares in its `TRIALS`.

`Pair("ice", "silt").data` is the case of a pair that fails, and `seed=` gives that pair another dam.
"""

import typing

import numpy as np
import pytest
from pairs.checks import Input, Pair, all_pairs
from pairs.trial_dams import DECLARED, FAMILIES, PART_MODULES, TRIALS, generator
from pydantic import BaseModel
from scipy.special import ndtr, ndtri
from support import ROOT

import pmcd_ot
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.dam import criteria
from pmcd_ot.dam.loads import anchors, ice, silt
from pmcd_ot.dam.part import FailureMode
from pmcd_ot.reading.tables.keys import TableKeys
from pmcd_ot.reliability.estimate import Options
from pmcd_ot.reliability.methods import analyse

PAIRS = all_pairs()


def seeded_share():
    """For each trial, one of its pairs."""
    chosen = set()
    for name in TRIALS:
        own = [pair for pair in PAIRS if name in pair]
        if own:
            chosen.add(own[generator(name).integers(len(own))])
    return chosen


SHARE = seeded_share()


@pytest.mark.parametrize(
    "names",
    [pytest.param(pair, id=" + ".join(pair), marks=() if pair in SHARE else pytest.mark.soak) for pair in PAIRS],
)
def test_a_pair_of_features(names):
    assert Pair(*names).faults() == []


def datum_pairs():
    """Each trial on a lift joint, which cuts every level anew, and the seeded share of the other pairs."""
    for pair in PAIRS:
        first, second = (TRIALS[name] for name in pair)
        is_refused = first.name in second.refused_with or second.name in first.refused_with
        if not is_refused and ("lift joint" in pair or pair in SHARE):
            is_quick = "lift joint" in pair and {"gate", "high water", "anchor", "silt"} & set(pair)
            yield pytest.param(pair, id=" + ".join(pair), marks=() if is_quick else pytest.mark.soak)


@pytest.mark.parametrize("names", list(datum_pairs()))
def test_a_level_of_zero_is_a_level(names):
    assert list(Pair(*names).datums()) == []


def kinds_of(annotation):
    """The types that a key may have. A list of numbers or of pairs is a list, and a list of keys is those keys."""
    origin = typing.get_origin(annotation)
    arguments = typing.get_args(annotation)
    if origin is tuple:
        return [tuple]
    if origin is typing.Annotated:
        return kinds_of(arguments[0])
    kinds = [kind for argument in arguments for kind in kinds_of(argument)] if origin else [annotation]
    return [kind for kind in kinds if kind not in (float, int)] if origin is list else kinds


def numeric_keys(model):
    for name, field in model.model_fields.items():
        if issubclass(model, TableKeys) and name in TableKeys.model_fields:
            continue
        for kind in kinds_of(field.annotation):
            if kind in (float, int, Quantity):
                yield name
            elif isinstance(kind, type) and issubclass(kind, BaseModel):
                yield from (f"{name}.{inner}" for inner in numeric_keys(kind))


@pytest.mark.parametrize("module", PART_MODULES, ids=lambda module: module.PART.name)
def test_a_part_declares_its_trials_and_the_effect_of_each_number(module):
    part = module.PART
    assert getattr(module, "TRIALS", ()), f"{module.__name__} has no TRIALS"
    assert isinstance(part, FailureMode) == (part.name in FAMILIES)
    declared = {name for trial in module.TRIALS for name in trial.inputs}
    formats = filter(None, (part.case_keys, part.monolith_keys, part.situation_keys))
    assert {name for keys in formats for name in numeric_keys(keys)} - declared == set()


def test_the_numeric_keys_are_found_through_lists_and_options():
    found = set(numeric_keys(anchors.AnchorKeys))
    assert {"anchors.force", "anchors.z", "anchors.loss_over_time.rate", "anchors.loss_over_time.from_year"} <= found
    assert "anchors.name" not in found


def test_every_exemption_is_in_the_manual_and_names_real_trials():
    assert len(TRIALS) == len(DECLARED)
    manual = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8").lower()
    for trial in DECLARED:
        assert set(trial.refused_with) <= TRIALS.keys()
        for owner in (trial, *trial.inputs.values(), *trial.twins):
            for exemption in owner.but:
                assert f"| {exemption.name.lower()} |" in manual
                assert set(exemption.beside) <= TRIALS.keys()


def annual_beta(evaluated, situation, limit_state):
    problem = pmcd_ot.problem(evaluated.case, limit_state, situation)
    occurrence = evaluated.problems.dam.situations.assessed[situation].occurrence or 1.0
    return -ndtri(occurrence * ndtr(-analyse(problem, "form", Options()).beta))


# An exemption leaves some samples of each of these unchecked, or the situation's probability changes too.
@pytest.mark.parametrize(
    ("trial", "partner", "name", "situation", "limit_state"),
    [
        ("drains", "ice", "drains.residual", "1", "heel_stress"),
        ("drains", "piezometer", "drains.residual", "1", "sliding"),
        ("piezometer", "high water", "piezometers.gauges.level", "5", "sliding"),
        ("anchor", "silt", "anchors.loss", "1", "sliding"),
        ("flood", "tailwater", "flood.q100", "4.2", "sliding"),
        ("earthquake", "upstream fill", "earthquake.horizontal", "earthquake", "sliding"),
    ],
)
def test_a_change_for_the_worse_lowers_beta(trial, partner, name, situation, limit_state):
    pair = Pair(trial, partner)
    worse = Input(pair, TRIALS[trial], name).after
    assert annual_beta(worse, situation, limit_state) < annual_beta(pair.before, situation, limit_state)


def test_a_wrong_sign_is_found(monkeypatch):
    monkeypatch.setattr(anchors, "prestress", lambda force, losses: force + sum(losses))
    faults = Pair("anchor", "void").directions()
    assert any(fault.startswith("anchors.loss: sliding in situation 1 moves the wrong way") for fault in faults)


def test_an_input_that_is_dropped_in_silence_is_found(monkeypatch):
    monkeypatch.setattr(criteria, "_design_ice_load", lambda *arguments: 100.0)
    assert "ice.design_load: changes nothing, and is not reported as unused" in Pair("ice", "void").directions()


def test_a_jump_is_found(monkeypatch):
    pair = Pair("silt", "void")
    coefficient = Input(pair, TRIALS["silt"], "silt.coefficient")
    exact = silt.silt_force
    edge = (coefficient.value + 2 * coefficient.raised) / 3

    def stepped(push, press, values):
        return exact(push, press, values).times(1.2 if values["silt_coefficient"] > edge else 1.0)

    monkeypatch.setattr(silt, "silt_force", stepped)
    assert any("g jumps" in fault for fault in coefficient.jumps())


def test_twins_that_disagree_are_found(monkeypatch):
    exact = ice.ice_force
    monkeypatch.setattr(ice, "ice_force", lambda geometry, load, *more: exact(geometry, np.maximum(load, 1.0), *more))
    assert any(fault.startswith("ice of next to no thickness") for fault in Pair("ice", "void").twins())
