"""Notices are said once, with all their places. The expected sentences are written by hand."""

from hypothesis import given
from hypothesis import strategies as st

from pmcd_ot.notices import Code, Notice
from pmcd_ot.notices.case_names import Subject
from pmcd_ot.notices.codes.results import CONSTANT_G, FORM_FAR_FROM_SAMPLING
from pmcd_ot.notices.codes.sentences import OTHER_ASSUMPTION, OTHER_GAP, OTHER_WARNING
from pmcd_ot.notices.grouping import CaseNames, grouped
from pmcd_ot.notices.notice import all_codes

NAMES = CaseNames(["M1", "M2", "M3"], ["1", "4.2"])
IS = "g depends on no random variable; it is"


def texts(notices, names=NAMES, **options):
    return [group.text for group in grouped(notices, names, **options)]


def test_one_sentence_about_several_places_is_one_line():
    notices = [CONSTANT_G(g=1.0).at(monoliths=name, situations="1", limit_states="sliding") for name in ("M2", "M1")]
    assert texts(notices) == [f"sliding of M1 and M2 in situation 1: {IS} 1."]


def test_other_figures_are_joined_unless_they_are_about_one_place():
    notices = [CONSTANT_G(g=g).at(monoliths=name) for g, name in ((3.0, "M1"), (4.0, "M2"), (5.0, "M1"))]
    assert texts(notices) == [f"M1: {IS} 3. The same warning applies to M2.", f"M1: {IS} 5."]
    assert texts(notices, every_figure=True) == [notice.text for notice in notices]
    assert texts([CONSTANT_G(g=3.0), CONSTANT_G(g=4.0)]) == [f"{IS} 3.", f"{IS} 4."]


def test_other_names_are_never_joined_and_the_gravest_kind_comes_first():
    notices = [OTHER_ASSUMPTION(sentence="C."), OTHER_GAP(sentence="B.")]
    notices += [OTHER_WARNING(sentence=f"Body {number}.").at(monoliths=f"M{number}") for number in (1, 2)]
    assert texts(notices) == ["M1: Body 1.", "M2: Body 2.", "B.", "C."]


def test_a_sentence_that_names_its_situations_gets_them_all(monkeypatch):
    cracked = Code("cracked", "warning", "In {situations} it is cracked.", "")
    monkeypatch.setitem(all_codes(), cracked.name, cracked)
    notices = [cracked().at(monoliths=name, situations=when) for name in ("M1", "M2") for when in ("1", "4.2")]
    assert texts(notices) == ["M1 and M2: In situations 1 and 4.2 it is cracked."]
    assert texts(notices[:3]) == [
        "M1: In situations 1 and 4.2 it is cracked. The same warning applies to M2 in situation 1."
    ]


def test_a_sweep_says_where_a_notice_first_arose():
    notices = [CONSTANT_G(g=float(x)).at(variant=f"x = {x}", monoliths="M1") for x in range(500)]
    for every_figure in (False, True):
        assert texts(notices, every_figure=every_figure) == [
            f"x = 0, M1: {IS} 0. It also arises in 499 other variants."
        ]
    assert texts(notices[:3]) == [f"x = 0, M1: {IS} 0. It also arises with x = 1 and x = 2."]


def test_sources_are_named():
    notices = [CONSTANT_G(g=g).at(source=name) for g, name in ((1.0, "a.csv"), (1.0, "b.csv"), (2.0, "c.csv"))]
    assert texts(notices) == [f"a.csv and b.csv: {IS} 1.", f"c.csv: {IS} 2."]


def test_a_stored_notice_of_an_unknown_code_keeps_its_text():
    notice = Notice(code="of-a-later-release", kind="warning", text="M1: Odd.", place={"monoliths": ["M1"]})
    assert texts([notice]) == ["M1: Odd."]


def test_places_are_named_in_few_words_and_never_too_many():
    monoliths = [f"M{number}" for number in range(1, 601)]
    names = CaseNames(monoliths, ["1", "4.2", "5"])
    every = [Subject(name, situation, "sliding") for name in monoliths for situation in ("1", "5")]
    assert names.text(every) == "sliding of every monolith in situations 1 and 5"
    assert names.text(every[:10:2] + every[12:16:2]) == "sliding of M1 to M5, M7 and M8 in situation 1"
    assert names.text(every[:3]) == "sliding of M1 in situations 1 and 5; sliding of M2 in situation 1"
    notices = [CONSTANT_G(g=float(number)).at(monoliths=name) for number, name in enumerate(monoliths)]
    assert texts(notices, names) == [f"M1: {IS} 0. The same warning applies to M2 to M600."]


NOTICES = st.builds(
    lambda notice, monolith, situation: notice.at(monoliths=monolith, situations=situation),
    st.sampled_from([CONSTANT_G(g=1.0), CONSTANT_G(g=2.0), FORM_FAR_FROM_SAMPLING(beta_form=3.0)]),
    st.sampled_from([None, *NAMES.monoliths]),
    st.sampled_from([None, *NAMES.situations]),
)


@given(st.lists(NOTICES, max_size=8), st.booleans())
def test_each_notice_is_in_one_group_which_names_its_monoliths(notices, every_figure):
    groups = grouped(notices, NAMES, every_figure)
    members = [notice for group in groups for notice in group.notices]
    assert len(members) == len(set(members)) and set(members) == set(notices)
    for group in groups:
        for notice in group.notices:
            assert all(name in group.text for name in notice.place.monoliths)
            assert notice.sentence in group.text or not every_figure
