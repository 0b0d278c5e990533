"""What a problem hands out: a table of samples, a g that takes one, and its event in standard space."""

import numpy as np
import openturns as ot
import pandas as pd
import pytest
from pytest import approx
from support import dam, normal, problem_of

import pmcd_ot

MARGIN = {"R": normal(10, 2), "S": normal(4, 1), "k": 2}


def margin():
    return problem_of("R - k * S", MARGIN, correlations=[["R", "S", 0.5]])


def iced_dam():
    case = dam(ice={"region": "svealand"}, variables={"uplift_force_factor": None})
    return pmcd_ot.problem(pmcd_ot.load_case(case), "sliding")


def test_a_sample_has_the_stated_distribution_and_follows_its_seed():
    table = margin().sample(20_000)
    assert list(table) == ["R", "S", "g"]
    assert table.mean().tolist() == approx([10, 4, 2], abs=0.05)
    assert table.R.corr(table.S) == approx(0.5, abs=0.02)
    assert table.g.to_numpy() == approx((table.R - 2 * table.S).to_numpy())
    assert margin().sample(5).equals(margin().sample(5, seed=0))
    assert not margin().sample(5).equals(margin().sample(5, seed=1))


def test_g_takes_a_table_and_a_row():
    table = pd.DataFrame({"S": [1, 2], "R": [10, 20], "note": ["a", "b"]}, index=[7, 3])
    assert margin().g(table).tolist() == [8, 16]
    assert margin().g(table.loc[3]) == 16


def test_g_of_a_dam_takes_a_part_of_its_sample():
    problem = iced_dam()
    table = problem.sample(200)
    assert (table.ice_load <= table.ice_load_limit).all()
    weakest = table.nsmallest(20, "g")
    assert problem.g(weakest) == approx(weakest.g.to_numpy())


def test_a_column_cannot_change_a_constant_of_a_dam():
    problem = iced_dam()
    table = problem.sample(5)
    assert problem.g(table.assign(water_unit_weight=10)) == approx(table.g.to_numpy())
    with pytest.raises(pmcd_ot.InputError, match="water_unit_weight is the constant 10"):
        problem.g(table.assign(water_unit_weight=11))


def test_a_variable_named_g_keeps_its_name():
    gravity = normal(9.81, 0.01)
    case = {"format": 1, "variables": {"m": normal(1, 0.1), "g": gravity}, "limit_states": {"lift": "20 - m * g"}}
    problem = pmcd_ot.problem(pmcd_ot.load_case(case), "lift")
    table = problem.sample(10)
    assert table.g_.to_numpy() == approx(20 - 9.81 * table.m.to_numpy(), abs=0.05)
    assert problem.g(table) == approx(table.g_.to_numpy())


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda problem: problem.sample(0), "n must be an integer"),
        (lambda problem: problem.sample(2.5), "n must be an integer"),
        (lambda problem: problem.sample(10**12), "at most"),
        (lambda problem: problem.sample(5, seed=-1), "the seed must be"),
        (lambda problem: problem.g(pd.DataFrame({"R": [1.0]})), "no column for S"),
        (lambda problem: problem.g(pd.DataFrame({"R": [1.0], "S": ["high"]})), "column of numbers for S"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(pmcd_ot.InputError, match=cause):
        call(margin())


def test_the_standard_event_has_the_beta_of_the_closed_form():
    """g has the mean 2 and the variance 4 + 4 - 2 * 0.5 * 2 * 2."""
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint([0.0, 0.0])
    form = ot.FORM(solver, margin().standard_event)
    form.run()
    assert form.getResult().getHasoferReliabilityIndex() == approx(1.0, abs=1e-4)


def test_an_experiment_of_openturns_accepts_a_dam_with_ice():
    problem = iced_dam()
    design = ot.SobolIndicesExperiment(problem.standard_distribution, 200).generate()
    assert list(problem.standard_distribution.getDescription()) == list(problem.sample(1))[:-1]
    margins = np.asarray(problem.standard_function(design))
    assert np.isfinite(margins).all()
    # At the origin of standard space each variable has its median; those of the sample are an independent estimate.
    table = problem.sample(20_000)
    at_origin = problem.standard_function([0.0] * design.getDimension())[0]
    assert at_origin == approx(problem.g(table.median()), abs=0.05 * table.g.std())
