"""The format of a dam case, put together from the keys of its parts."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

from pydantic import create_model

from pmcd_ot.case.common import CaseSpec
from pmcd_ot.dam.keys import (
    DamSpec,
    Monoliths,
    MonolithSpec,
    Situations,
    SituationSpec,
)
from pmcd_ot.dam.part import (
    Part,
    with_keys,
)


class DamCaseSpec(DamSpec, CaseSpec):
    """A dam described by its monoliths."""


@cache
def _format(case: type[DamCaseSpec], monolith: Any, situation: Any) -> type[DamCaseSpec]:
    lists: dict[str, Any] = {
        "monoliths": (Monoliths[monolith], ...),
        "situations": (Situations[situation] | None, None),
    }
    return create_model(case.__name__, __base__=case, __doc__=case.__doc__, **lists)


def dam_format(parts: Sequence[Part]) -> type[DamCaseSpec]:
    """Return the format of a dam case that has these parts."""
    monolith = with_keys(MonolithSpec, parts, "monolith_keys")
    situation = with_keys(SituationSpec, parts, "situation_keys")
    return _format(with_keys(DamCaseSpec, parts, "case_keys"), monolith, situation)
