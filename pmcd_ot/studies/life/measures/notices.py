"""What a study of measures tells the reader."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import lives as codes
from pmcd_ot.reliability.estimate import Z_95
from pmcd_ot.reliability.lifetime.life import Life
from pmcd_ot.reliability.lifetime.losses import Mean
from pmcd_ot.reliability.status import Status
from pmcd_ot.studies.life.measures.alternatives import Choice
from pmcd_ot.studies.life.measures.records import LEAST_TOTAL, Alternative
from pmcd_ot.studies.life.measures.search import Search
from pmcd_ot.studies.life.notices import (
    credit_notices,
    renewal_notices,
    year_notices,
)
from pmcd_ot.studies.variants import in_variant, unpacked
from pmcd_ot.tasks import Failure


def _found_notices(search: Search, choice: Choice) -> list[Notice]:
    verdicts = search.found["verdicts"][choice]
    return [] if isinstance(verdicts, Failure) else unpacked(verdicts["notices"])


def _changes_nothing(search: Search, choice: Choice) -> bool:
    """All alternatives share their random numbers, so a measure that does nothing repeats every figure."""
    own, unchanged = (search.found["verdicts"][which] for which in (choice, Choice()))
    if isinstance(own, Failure) or isinstance(unchanged, Failure) or own["betas"] != unchanged["betas"]:
        return False
    return search.status(choice) == Status.OK and search.found["losses"][choice] == search.found["losses"][Choice()]


def _notices_of_measure(search: Search, choice: Choice, record: Alternative, known: set[Notice]) -> Iterator[Notice]:
    """Yield what holds for one alternative, and is not `known` of the case as it is."""
    if record.size is not None and not record.chosen_as:
        return
    new = [notice for notice in _found_notices(search, choice) if notice not in known]
    yield from in_variant(new, record.label)
    yield from in_variant(search.alternatives.doubts(choice), record.measure)
    if record.status == Status.OK and record.beta_life is None and record.risk == 0:
        yield codes.NO_FAILURE_SAMPLED().at(variant=record.label)
    verdicts = search.found["verdicts"][choice]
    if not isinstance(verdicts, Failure) and verdicts["meets_target"] and not verdicts.get("meets_at_end", True):
        yield codes.MISSES_TARGET_AT_END(label=record.label)
    if LEAST_TOTAL in record.chosen_as and choice.step in (0, search.grids[choice.measure or 0][-1]):
        yield codes.LEAST_AT_END_OF_RANGE().at(variant=record.label)


def _notices_of_choice(search: Search, records: Mapping[Choice, Alternative]) -> Iterator[Notice]:
    """Yield what bears on the choice between the alternatives."""
    spec = search.alternatives.spec
    for index, measure in enumerate(spec.measures):
        if all(_changes_nothing(search, choice) for choice in records if choice.measure == index):
            yield codes.MEASURE_WITHOUT_EFFECT(name=measure.name)
    best = search.least_total(records)
    for choice, record in records.items():
        if best and choice.measure != best.measure and (record.size is None or record.chosen_as):
            gap = Mean.of(search.total(choice) - search.total(best))
            if gap.value < Z_95 * gap.error:
                yield codes.TOTALS_TOO_CLOSE(label=record.label)
    if search.alternatives.lives and spec.value_of_life is None:
        yield codes.LIVES_NOT_VALUED()


def study_notices(search: Search, records: Mapping[Choice, Alternative], lives: list[Life]) -> list[Notice]:
    """Return the notices of the case, of each measure that stands out, and of the choice between them."""
    own = search.alternatives
    notices = [*own.notices, *_found_notices(search, Choice())]
    known = set(notices)
    for choice, record in records.items():
        notices += _notices_of_measure(search, choice, record, known)
    notices += _notices_of_choice(search, records)
    notices += year_notices(own.structure)
    notices += renewal_notices(own.structure, lives)
    unchanged = search.found["losses"][Choice()]
    if own.spec.credit:
        survival = None if isinstance(unchanged, Failure) else unchanged["past_survival"]
        notices += credit_notices(own.structure, lives, [survival])
    notices.append(codes.MEASURES_TIMING())
    if any(life.past for life in lives):
        notices.append(codes.SURVIVED_WITHOUT_MEASURE())
    return notices + [codes.STUDY_NOTE(note=note) for note in own.spec.notes]
