"""Every code of a notice, by topic."""

import inspect
import re
from importlib import import_module
from string import Formatter

from extensions.reference.markdown import anchor, table
from pmcd_ot.notices.notice import KINDS, Code, codes_by_topic

# The characters of a plain sentence that Markdown would take for markup. An underscore within a word is none.
_MARKUP = re.compile(r"[\\`*$<\[\]]|\b_|_\b")


def _sentence(code: Code) -> str:
    """Return the code's sentence, with the name of each value in the place of the value."""
    pieces = []
    for words, value, _, _ in Formatter().parse(code.sentence):
        pieces.append(_MARKUP.sub(r"\\\g<0>", words))
        if value:
            pieces.append(f"‹{value}›")
    return "".join(pieces)


def _row(code: Code) -> list[str]:
    kind = f"{code.kind}, decisive" if code.decisive else code.kind
    return [f"`{code.name}`", kind, _sentence(code), code.advice]


def _topics() -> dict[str, list[Code]]:
    """Return the codes by the title of their module, which is the first sentence of its docstring."""
    topics: dict[str, list[Code]] = {}
    for module, codes in codes_by_topic().items():
        docstring = inspect.getdoc(import_module(f"pmcd_ot.notices.codes.{module}")) or module
        title = " ".join(docstring.split()).partition(". ")[0].rstrip(".")
        topics.setdefault(title, []).extend(codes)
    return dict(sorted(topics.items()))


def every_code() -> str:
    topics = _topics()
    sections = ["\n".join(f"- [{title}]({anchor(title)})" for title in topics)]
    for title, codes in topics.items():
        gravest_first = sorted(codes, key=lambda code: KINDS.index(code.kind))
        sections.append(f"### {title}")
        sections.append(table(["Code", "Kind", "Sentence", "What to do"], map(_row, gravest_first)))
    return "\n\n".join(sections)
