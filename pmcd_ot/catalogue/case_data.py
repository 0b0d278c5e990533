"""What variables are made from: a case's text, its tables and the catalogue."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from pmcd_ot.catalogue.entries import Catalogue
from pmcd_ot.catalogue.measurements import Measurements
from pmcd_ot.errors import InputError
from pmcd_ot.reading.document import Document, KeyPath
from pmcd_ot.reliability.marginal import Marginal


@dataclass(frozen=True, eq=False)
class CaseData:
    """The part of a case that the layers below it need. `own_marginals` are distributions set from Python."""

    document: Document
    catalogue: Catalogue
    tables: Mapping[tuple[str, str | None], list[float]]
    own_marginals: Mapping[str, Marginal] = field(default_factory=dict, kw_only=True)

    def error(self, path: KeyPath, cause: str) -> InputError:
        """Return the error to raise for the key at `path`, with its file and line."""
        return InputError(self.document.fault(path, cause))

    def numbers(self, source: Measurements) -> list[float]:
        return source.values if source.values is not None else self.tables[source.table or "", source.column]
