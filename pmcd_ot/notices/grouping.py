"""Saying a thing once, with all the places that it is about. Every surface shows its notices through `grouped`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pmcd_ot.notices.case_names import FEW, CaseNames, Subject, gathered, subjects_of
from pmcd_ot.notices.notice import KINDS, WARNING_KINDS, Kind, Notice, all_codes
from pmcd_ot.notices.place import Place, series, short_series

__all__ = ["CaseNames", "NoticeGroup", "grouped"]

_EVERYWHERE = Place()


@dataclass(frozen=True)
class NoticeGroup:
    """Notices that are shown as one.

    Attributes:
        text: The sentence of the first, with the places of all.
        acknowledged: The reason that the case gives for accepting them, if it gives one.
    """

    code: str
    kind: Kind
    text: str
    acknowledged: str | None
    notices: tuple[Notice, ...]


class _Member(NamedTuple):
    """A notice, with its sentence as it reads without any place."""

    notice: Notice
    sentence: str
    subjects: list[Subject]
    variant: str | None = None
    source: str | None = None
    names_situations: bool = False


def _member(notice: Notice) -> _Member:
    try:
        code = all_codes()[notice.code]
        sentence = code.worded(notice.values, _EVERYWHERE)
    except (KeyError, TypeError, ValueError):
        # This release cannot word the stored notice anew. Its text has the place in it.
        return _Member(notice, notice.text, [Subject()])
    place = notice.place
    return _Member(notice, sentence, subjects_of(place), place.variant, place.source, code.names_situations)


@dataclass
class _Line:
    """Alike notices, no two of which say different things about one place."""

    members: list[_Member] = field(default_factory=list)
    sentences: dict[Hashable, str] = field(default_factory=dict)

    def take(self, member: _Member) -> bool:
        """Add the notice if it fits, and return whether it does."""
        places = [(subject, member.variant, member.source) for subject in member.subjects]
        if any(self.sentences.get(place, member.sentence) != member.sentence for place in places):
            return False
        self.members.append(member)
        self.sentences.update(dict.fromkeys(places, member.sentence))
        return True


def _likeness(member: _Member, every_figure: bool) -> Hashable:
    """Return what alike notices have in common."""
    notice = member.notice
    words = tuple((name, value) for name, value in notice.values.items() if not isinstance(value, float))
    # A notice about the whole case is not one more place of a notice about a part of it.
    is_placed = any(member.subjects[0])
    # The figures of a notice about a file are quoted from it, and so hold for no other place.
    keeps_figures = every_figure or member.source is not None
    figures = member.sentence if keeps_figures and member.variant is None else None
    return notice.code, notice.kind, notice.acknowledged, frozenset(words), is_placed, figures


def _subjects(members: Iterable[_Member]) -> list[Subject]:
    return list(dict.fromkeys(subject for member in members for subject in member.subjects))


def _sources(members: Iterable[_Member]) -> list[str]:
    return list(dict.fromkeys(member.source for member in members if member.source))


def _opening(members: Sequence[_Member], names: CaseNames) -> tuple[str, set[Subject]]:
    """Return the one sentence of these notices with their places in front, and the subjects that it covers."""
    first = members[0]
    sentence = first.sentence
    covered = _subjects(members)
    in_front = covered
    if first.names_situations:
        # The sentence has room for one list of situations, so it covers the subjects that share the first list.
        situations_of = gathered((s._replace(situation=""), s.situation) for s in names.in_order(covered))
        situations = next(iter(situations_of.values()))
        in_front = [subject for subject, own in situations_of.items() if own == situations]
        covered = [s for s in covered if situations_of[s._replace(situation="")] == situations]
        if all(situations) and not names.is_every_situation(situations):
            sentence = first.notice.at(situations=situations).sentence
    parts = (first.variant, short_series(_sources(members)), names.text(in_front))
    label = ", ".join(part for part in parts if part)
    return (f"{label}: {sentence}" if label else sentence), set(covered)


def _other_variants(members: Sequence[_Member]) -> str:
    """Return a sentence on the later points of a sweep, or the later measures, at which the notice arose."""
    first = members[0].variant
    variants = list(dict.fromkeys(member.variant for member in members if member.variant and member.variant != first))
    if not variants:
        return ""
    if len(variants) > FEW:
        return f"It also arises in {len(variants)} other variants."
    # A variant may have commas of its own.
    listed = "; ".join(variants) if any("," in variant for variant in variants) else series(variants)
    return f"It also arises with {listed}."


def _worded(members: Sequence[_Member], names: CaseNames) -> str:
    first = members[0]
    same = [member for member in members if (member.sentence, member.variant) == (first.sentence, first.variant)]
    opening, covered = _opening(same, names)
    sentences = [opening]
    other_subjects = [subject for subject in _subjects(members) if subject not in covered]
    named_sources = set(_sources(same))
    other_sources = [source for source in _sources(members) if source not in named_sources]
    others = ", ".join(part for part in (short_series(other_sources), names.text(other_subjects)) if part)
    if others:
        what = "The same warning" if first.notice.kind in WARNING_KINDS else "The same"
        sentences.append(f"{what} applies to {others}.")
    sentences.append(_other_variants(members))
    return " ".join(sentence for sentence in sentences if sentence)


def _group(line: _Line, names: CaseNames) -> NoticeGroup:
    # What holds for the case itself is said first, and without a variant.
    members = sorted(line.members, key=lambda member: member.variant is not None)
    first = members[0].notice
    notices = tuple(member.notice for member in members)
    return NoticeGroup(first.code, first.kind, _worded(members, names), first.acknowledged, notices)


def grouped(notices: Iterable[Notice], names: CaseNames | None = None, every_figure: bool = False) -> list[NoticeGroup]:
    """Return the notices with the alike ones joined: the gravest kinds first, and otherwise in their order.

    Notices are alike if they have one code and differ only in their places and in their floats. A group gives the
    figures of its first notice. Two notices with different figures about one place, or about files, are never joined.

    Args:
        notices: The notices, the most important first.
        names: The names in the case. With them, places are put in order and shortened to "every monolith".
        every_figure: Whether notices with other figures stay apart. The variants of a study are joined all the same,
            as there may be hundreds.
    """
    lines_of: dict[Hashable, list[_Line]] = {}
    for notice in dict.fromkeys(notices):
        member = _member(notice)
        lines = lines_of.setdefault(_likeness(member, every_figure), [])
        if not any(line.take(member) for line in lines):
            lines.append(_Line())
            lines[-1].take(member)
    names = names or CaseNames()
    groups = [_group(line, names) for lines in lines_of.values() for line in lines]
    return sorted(groups, key=lambda group: KINDS.index(group.kind))
