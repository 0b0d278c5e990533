"""Cutting a pasted COMREL script into statements. The language is inferred from published scripts."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from pmcd_ot.errors import Fault
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import comrel as codes
from pmcd_ot.reading.numbers import MINUS_SIGNS

_START = re.compile(r"\b(FLIM|DEFFUNC)\s*\(", re.IGNORECASE)
_HEAD = re.compile(r"(FLIM|DEFFUNC)\s*\(\s*([0-9]{1,9})\s*\)\s*(?:\(\s*\)\s*)?(?:\{([^}]*)\}\s*)?=", re.IGNORECASE)
_MISSPELT = re.compile(r"\s*[A-Za-z]{3,9}\s*\(\s*\d+\s*\)\s*(\(\s*\)\s*)?[{=]")


@dataclass
class Statement:
    """`lines` gives the line of each character of `text`."""

    text: str = ""
    lines: list[int] = field(default_factory=list)
    kind: str = ""
    number: int = 0
    label: str = ""
    depth: int = 0
    in_label: bool = False
    has_equals: bool = False

    @property
    def line(self) -> int:
        return self.lines[0]

    @property
    def name(self) -> str:
        return f"{self.kind}({self.number})"

    @property
    def is_complete(self) -> bool:
        return self.has_equals and self.depth <= 0 and self.text[-1] not in "+-*/^=,("

    def append(self, text: str, line: int) -> None:
        self.text += text
        self.lines += [line] * len(text)


class Script:
    """The statements of a script, each reduced to its formula, with what was wrong or doubtful."""

    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self.statements: list[Statement] = []
        self.faults: list[Fault] = []
        self.doubts: list[tuple[int, Notice]] = []
        in_comment = False
        for number, line in enumerate(text.translate(MINUS_SIGNS).split("\n"), 1):
            in_comment = self._read_line(line.strip(), number, in_comment)
        self.statements = [statement for statement in self.statements if self._read_head(statement)]

    @property
    def notices(self) -> list[Notice]:
        """The doubts in the order of their lines, each with its place."""
        in_order = sorted(self.doubts, key=lambda doubt: doubt[0])
        return [notice.at(source=f"{self.name}, line {line}") for line, notice in in_order]

    def _read_line(self, line: str, number: int, after_comment: bool) -> bool:
        """Returns whether the line ends in a comment, which may run on into the next."""
        current = self.statements[-1] if self.statements else None
        if not line or line.startswith("//"):
            return bool(line)
        if not _START.match(line):
            ended = current is None or current.is_complete
            if ended and _MISSPELT.match(line):
                self.faults.append(Fault(f"'{line[:30]}' is neither FLIM nor DEFFUNC", self.name, number))
                return False
            continues = current is not None and re.match(r"[-+*/^]\s*[\w(.]", line)
            if ended and after_comment and not continues:
                self.doubts.append((number, codes.LINE_TAKEN_FOR_COMMENT(text=line[:50])))
                return True
            if current is None or (ended and re.match(r"\w+[ -]+\w", line) and re.search(r"\w +\w", line)):
                self.faults.append(
                    Fault(f"'{line[:50]}' is not a statement; put // before a comment", self.name, number)
                )
                return False
            if current.in_label:
                current.append(" ", number)
            elif re.match(r"[\w.]{2}", current.text[-1] + line[0]):
                joined = re.split(r"[^\w.]", current.text[-20:])[-1] + re.split(r"[^\w.]", line[:20])[0]
                self.doubts.append((number, codes.WORD_JOINED(word=joined)))
        return self._read_code(line, number)

    def _read_code(self, line: str, number: int) -> bool:
        comment = False
        for piece in re.finditer(rf"//|[{{}}()=]|{_START.pattern}|\w+|[^\w{{}}()=/]+|/", line, re.IGNORECASE):
            word = piece[0]
            if piece[1] and (piece.start() == 0 or not self.statements[-1].in_label):
                self.statements.append(Statement(depth=1))
            current = self.statements[-1]
            if word == "//" and not current.in_label:
                comment = True
                break
            current.append(word, number)
            current.in_label = word == "{" or (current.in_label and word != "}")
            if current.in_label:
                continue
            if word == "(":
                current.depth += 1
            elif word == ")":
                current.depth -= 1
            elif word == "=":
                current.has_equals = True
        current = self.statements[-1]
        current.text = current.text.rstrip()
        del current.lines[len(current.text) :]
        return comment

    def _read_head(self, statement: Statement) -> bool:
        head = _HEAD.match(statement.text)
        if head is None:
            cause = "expected FLIM(n){label}= or DEFFUNC(n)(){label}= here; is the line cut off?"
            self.faults.append(Fault(cause, self.name, statement.line))
            return False
        statement.kind = "FLIM" if head[1].upper() == "FLIM" else "FUNC"
        statement.number = int(head[2])
        statement.label = " ".join((head[3] or "").split())
        # Blanks in place of the head keep each character on its line.
        statement.text = " " * head.end() + statement.text[head.end() :]
        return True
