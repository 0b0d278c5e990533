"""A record that has notices, and lists their sentences too."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, computed_field, model_validator

from pmcd_ot.notices.codes.sentences import as_notice
from pmcd_ot.notices.notice import WARNING_KINDS, Kind, Notice, distinct


class Noticed(BaseModel):
    """The notices are all that is kept. The lists of sentences, such as `warnings`, follow from them."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    # The lists of sentences that this record has in the JSON, with the kind that each holds.
    sentence_lists: ClassVar[Mapping[str, Kind]] = {"warnings": "warning"}

    notices: list[Notice] = []

    @model_validator(mode="before")
    @classmethod
    def _from_sentences(cls, data: Any) -> Any:
        """Results of 0.1 and 0.2 have only the sentences."""
        if not isinstance(data, Mapping) or "notices" in data:
            return data
        notices = []
        for key, kind in cls.sentence_lists.items():
            sentences = data.get(key, [])
            if not isinstance(sentences, list | tuple) or not all(isinstance(s, str | Notice) for s in sentences):
                raise ValueError(f"{key} must be a list of sentences")
            notices += [as_notice(sentence, kind) for sentence in sentences]
        return {**data, "notices": notices}

    def texts(self, *kinds: Kind) -> list[str]:
        """Return the sentences of the notices of these kinds."""
        return list(dict.fromkeys(notice.text for notice in self.notices if notice.kind in kinds))

    @computed_field  # type: ignore[prop-decorator]
    @property
    def warnings(self) -> list[str]:
        """The sentences of the doubtful inputs, the unused inputs and the warnings."""
        return self.texts(*WARNING_KINDS)

    def with_notices(self, notices: Iterable[Notice]) -> Self:
        """Return the record with more notices."""
        return self.model_copy(update={"notices": distinct([*self.notices, *notices])})
