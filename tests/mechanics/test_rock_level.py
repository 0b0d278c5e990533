"""Cutting a section. Expected corners are worked out by hand."""

import pytest

from pmcd_ot.mechanics.rock_level import pieces_above, section_on_rock

DAM = [(-1.5, 100), (17, 100), (5, 115), (5, 118), (0, 118), (0, 115)]


def test_both_sloping_faces_are_cut():
    assert sorted(section_on_rock(DAM, 105)) == [(-1, 105), (0, 115), (0, 118), (5, 115), (5, 118), (13, 105)]


def test_a_cut_at_the_drawn_base_changes_nothing():
    assert section_on_rock(DAM, 100) == DAM


def test_a_sill_that_the_cut_parts_from_the_dam_is_left_out():
    apron = [(0, 0), (40, 0), (40, 4), (12, 4), (12, 1), (2, 1), (2, 9), (0, 9)]
    assert len(pieces_above(apron, 2)) == 2
    assert sorted(section_on_rock(apron, 2)) == [(0, 2), (0, 9), (2, 2), (2, 9)]


def test_a_gallery_is_kept_cut_or_gone():
    gallery = [(2, 102), (4, 102), (4, 105), (2, 105)]
    assert pieces_above(gallery, 101) == [gallery]
    assert sorted(pieces_above(gallery, 104)[0]) == [(2, 104), (2, 105), (4, 104), (4, 105)]
    assert pieces_above(gallery, 105) == []


@pytest.mark.parametrize(("level", "words"), [(99.9, "draw it deeper"), (118, "not below the top")])
def test_a_level_outside_the_section_is_refused(level, words):
    with pytest.raises(ValueError, match=words):
        section_on_rock(DAM, level)
