"""Sentences of plug-ins and of stored results."""

from pmcd_ot.notices.notice import Code, Kind, Notice

_ADVICE = "The sentence comes from a plug-in, or from results that release 0.1 or 0.2 stored. {}"

OTHER_WARNING = Code("other-warning", "warning", "{sentence}", _ADVICE.format("Follow what it says."))
OTHER_GAP = Code("other-gap", "gap", "{sentence}", _ADVICE.format("Add what is missing."))
OTHER_DEPARTURE = Code("other-departure", "departure", "{sentence}", _ADVICE.format("Check that it is meant."))
# Nothing says how much such an assumption matters, so the terminal shows it.
OTHER_ASSUMPTION = Code(
    "other-assumption", "assumption", "{sentence}", _ADVICE.format("Check that it holds."), decisive=True
)

_BY_KIND = {code.kind: code for code in (OTHER_WARNING, OTHER_GAP, OTHER_DEPARTURE, OTHER_ASSUMPTION)}


def as_notice(remark: Notice | str, kind: Kind = "warning") -> Notice:
    """Return a notice as it is, and a sentence from outside as a notice of this kind."""
    if isinstance(remark, Notice):
        return remark
    return _BY_KIND[kind](sentence=remark)
