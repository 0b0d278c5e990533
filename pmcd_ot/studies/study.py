"""The record of a study."""

from __future__ import annotations

import json
from abc import abstractmethod
from typing import TYPE_CHECKING, Any

from pmcd_ot.notices.noticed import Noticed
from pmcd_ot.reading.record import Reading
from pmcd_ot.results.notebook import notebook_html
from pmcd_ot.version import FORMAT

if TYPE_CHECKING:
    import pandas as pd


class Study(Noticed):
    """What the results of all studies have in common."""

    format: int = FORMAT
    name: str
    readings: list[Reading] = []
    plugins: dict[str, str] = {}

    @abstractmethod
    def table(self) -> list[dict[str, Any]]:
        """Return the rows of the main table."""

    def sheets(self) -> dict[str, list[dict[str, Any]]]:
        """Return the rows of each sheet of the workbook."""
        return {"results": self.table()}

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self.table())

    def to_json(self) -> str:
        data = self.model_dump(mode="json")
        data["notices"] = data.pop("notices")  # so that the file begins with its format and its name
        return json.dumps(data, indent=1, allow_nan=False)

    def _repr_html_(self) -> str:
        return notebook_html(self.to_frame(), self.notices)
