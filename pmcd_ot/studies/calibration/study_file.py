"""Reading and checking the file of a calibration."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.case.plugins import PluginSource, load_plugins
from pmcd_ot.catalogue.entries import Catalogue
from pmcd_ot.errors import Faults, InputError, suggestion
from pmcd_ot.reading.document import Document, read_document
from pmcd_ot.reading.schema import validate
from pmcd_ot.studies.calibration.alternative import Alternative
from pmcd_ot.studies.calibration.basis import Basis
from pmcd_ot.studies.calibration.economic.costs import economic_faults
from pmcd_ot.studies.calibration.economic.curve import USUAL_SIZES
from pmcd_ot.studies.calibration.factors.checks import factor_faults
from pmcd_ot.studies.calibration.population import Member, Overlays, Population
from pmcd_ot.studies.calibration.spec import CalibrationSpec


def _faults_of(alternative: Alternative, firsts: Sequence[Member], members: Sequence[ProblemSet]) -> Iterator[str]:
    """Yield why an alternative cannot be applied to the first member of each group, given their problems."""
    variables = sorted({name for problems in members for _, _, model in problems.models() for name in model.by_name})
    unknown = [name for name in alternative.variables if name not in variables]
    for name in unknown:
        yield f"no member has the variable '{name}'{suggestion(name, variables)}"
    if unknown:
        return
    try:
        for problems in members:
            problems_of(alternative.applied(problems.case))
        for first in firsts:
            if first.size and not first.is_of_family:
                problems_of(alternative.member_at(first, (first.size.lower + first.size.upper) / 2))
    except InputError as error:
        for fault in error.faults:
            yield str(fault) if fault.file in alternative.overlays.paths else fault.cause


class Setup:
    """A study that has been read and checked. `files` are all that it was read from."""

    def __init__(
        self, source: str | os.PathLike[str] | Mapping[str, Any], plugins: Iterable[PluginSource] = ()
    ) -> None:
        self.plugins = load_plugins(plugins)
        self.document = Document(source, "study") if isinstance(source, Mapping) else read_document(Path(source))
        self.spec = validate(CalibrationSpec, self.document)
        self.basis = Basis(self.spec.basis, int(self.spec.years))
        folder = Path(self.document.name).parent
        self.population = Population(self.spec, self.document, folder, self.plugins)
        self.catalogue = self.population.catalogue
        self.files = [Path(self.document.name), *self.population.files]
        self.alternatives = {}
        for name, spec in self.spec.alternatives.items():
            overlays = Overlays.of(folder, spec.catalogue)
            variables = {key: quantity.parameters for key, quantity in spec.variables.items()}
            self.alternatives[name] = Alternative(overlays, variables, spec.crack)
            self.files += map(Path, overlays.paths)
        faults = Faults()
        with faults:
            self.consequence_class = self._row_name(
                self.catalogue, "targets", self.spec.consequence_class, "consequence_class"
            )
        with faults:
            self.criteria = self._criteria()
        with faults:
            self._check_names()
        faults.check()

    def effort(self, with_sensitivities: bool) -> int:
        """Return roughly how many limit states will be analysed, by which the number of processes is chosen."""
        analyses = max(len(self.criteria), 1)
        if self.spec.economic:
            analyses += USUAL_SIZES
        if with_sensitivities:
            analyses += 4
        return 2 * analyses * self.population.count

    def _row_name(self, catalogue: Catalogue, entry: str, word: str, key: str) -> str:
        try:
            return catalogue[entry].key(word)
        except ValueError as error:
            raise InputError(self.document.fault([key], str(error))) from None

    def _criteria(self) -> dict[str, Mapping[str, Any]]:
        """Return the rows of the sets of criteria that act on a member, by their names in the catalogue."""
        firsts = self.population.firsts()
        # A case may have its own rows, from its own overlay.
        catalogues = [member.case().catalogue for member in firsts if member.is_dam]
        rows = {}
        for word in self.spec.criteria:
            names = [self._row_name(own, "criteria", word, "criteria") for own in catalogues or [self.catalogue]]
            if names[0] in rows:
                raise InputError(self.document.fault(["criteria"], f"'{names[0]}' is listed twice"))
            rows[names[0]] = (catalogues or [self.catalogue])[0]["criteria"].row(word)
        is_any_sized = any(member.follows_criteria for member in firsts)
        if is_any_sized and not rows and not self.spec.economic:
            raise InputError(
                self.document.fault(["criteria"], "without criteria, the dams can only be sized by the key economic")
            )
        if is_any_sized:
            return rows
        # Dams that are sized otherwise are still checked against the first set.
        return dict(list(rows.items())[:1]) if catalogues else {}

    def _check_names(self) -> None:
        firsts = self.population.firsts()
        members = [problems_of(member.case()) for member in firsts]
        faults = Faults()
        for name, alternative in self.alternatives.items():
            for cause in _faults_of(alternative, firsts, members):
                faults.found.append(self.document.fault(["alternatives", name], cause))
        if self.spec.economic:
            for path, cause in economic_faults(self.spec.economic, self.population):
                faults.found.append(self.document.fault(["economic", *path], cause))
        if self.spec.partial_factors:
            for path, cause in factor_faults(self.spec.partial_factors, members):
                faults.found.append(self.document.fault(["partial_factors", *path], cause))
        faults.check()
