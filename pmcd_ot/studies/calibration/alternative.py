"""Other assumptions for the members of a calibration, which keep their size."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pmcd_ot.case.case import Case
from pmcd_ot.case.inputs import find_paths
from pmcd_ot.studies.calibration.population import Member, Overlays

# The keys that mean the same in every family of distributions.
_KEPT_KEYS = ("mean", "sd", "cov", "truncate_below", "truncate_above", "degrees")


def variable_of_input(case: Case, name: str) -> tuple[str, str] | None:
    """Return the variable of the whole case and the parameter that an input sets, if it is one of those."""
    path = find_paths(case.spec, name, case.document.name)[0]
    if path[0] != "variables":
        return None
    parameter = path[2] if len(path) > 2 else "mean"
    return str(path[1]), str(parameter)


def _with_own_moments(case: Case, name: str, stated: Mapping[str, Any]) -> Mapping[str, Any]:
    """A distribution named without any parameter takes the mean, scatter and truncation that the case states."""
    own = case.spec.variables.get(name)
    if own is None or stated.keys() != {"distribution"}:
        return stated
    return {**stated, **{key: value for key, value in own.parameters.items() if key in _KEPT_KEYS}}


@dataclass(frozen=True)
class Alternative:
    """Other assumptions for all members."""

    overlays: Overlays
    variables: Mapping[str, Any]
    crack: str | None = None

    def applied(self, case: Case) -> Case:
        """Return the case with these assumptions laid over all that it states."""
        variables = {name: _with_own_moments(case, name, stated) for name, stated in self.variables.items()}
        changed = case.with_overrides(variables)
        if self.crack:
            changed = changed.with_crack(self.crack)
        return self.overlays.applied(changed)

    def member_at(self, member: Member, size: float | None) -> Case:
        """Return a member under these assumptions. It keeps its size, even if they state that variable anew."""
        case = member.case_at(size)
        changed = self.applied(case)
        if member.size is None or size is None:
            return changed
        sized = variable_of_input(case, member.size.input)
        if sized is None or sized[0] not in self.variables:
            return changed
        variable, parameter = sized
        return changed.with_inputs({f"variables.{variable}.{parameter}": size})
