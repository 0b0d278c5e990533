"""How a long dam is kept small in memory. What is expected is the run in one process."""

import pickle

import pytest
from support import CASES

import pmcd_ot
from pmcd_ot.assessment import run
from pmcd_ot.reliability import kept
from pmcd_ot.tasks import Parcel


def test_a_worker_unpacks_a_parcel_anew_after_its_batches():
    packed = pickle.dumps(Parcel(["as it was sent"], batches=2))
    lengths = []
    for _ in range(5):
        content = pickle.loads(packed).open()
        content.append("built up")
        lengths.append(len(content))
    assert lengths == [2, 3, 2, 3, 2]


@pytest.mark.soak
def test_a_long_dam_has_the_same_results_with_its_systems_in_this_process(monkeypatch):
    case = pmcd_ot.load_case(CASES / "gravity-dam.yaml")
    alone = pmcd_ot.assess(case, method="form")
    monkeypatch.setattr(run, "LONG_DAM", 1)
    monkeypatch.setattr(run, "BATCHES_HELD", 4)
    shared = pmcd_ot.assess(case, method="form", jobs=2)
    assert shared.model_dump_json(exclude={"run"}) == alone.model_dump_json(exclude={"run"})


@pytest.mark.soak
@pytest.mark.parametrize(("most", "is_kept"), [(12, True), (11, False)])
def test_a_dam_that_cannot_fit_on_the_shelf_keeps_nothing_from_its_workers(monkeypatch, most, is_kept):
    """The demo has three limit states in four situations."""
    monkeypatch.setenv(kept.SWITCH, "1")
    monkeypatch.setattr(run, "MOST_KEPT_PROBLEMS", most)
    shelf = kept.Shelf()
    with kept.kept_on(shelf):
        pmcd_ot.assess(pmcd_ot.load_case(CASES / "gravity-dam.yaml"), method="form", jobs=2)
    assert (len(shelf.entries) >= 12) == is_kept
