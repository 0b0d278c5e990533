"""The right side of the page: what is in view, its β, and the tabs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from nicegui import ui

from pmcd_ot.assessment.problem_set import ProblemName
from pmcd_ot.reading.numbers import parse_number
from pmcd_ot.workbench.page.widgets import Control, Panel, select, text_field
from pmcd_ot.workbench.session import ASSESSMENT, ELEVATION, FILES, SAFETY, SECTION, WHAT_IF, WHY, Session
from pmcd_ot.workbench.work.draft import View
from pmcd_ot.workbench.work.preview import Preview
from pmcd_ot.workbench.writing.yaml_text import number_text

_TEMPLATES = {
    SECTION: "section",
    ELEVATION: "elevation",
    SAFETY: "safety",
    WHY: "why",
    WHAT_IF: "what_if",
    FILES: "files",
    ASSESSMENT: "assessment",
}
EVERY = ""


class _RangeEnd:
    """A field for one end of the range. It passes None to `changed` while its text is no number."""

    def __init__(self, label: str, changed: Callable[[float | None], None]) -> None:
        self._changed = changed
        self._number: float | None = None
        self._field = text_field(label).props("hide-bottom-space no-error-icon")
        self._control = Control(self._field, self._typed)

    def _typed(self, text: str | None) -> None:
        self._number = None
        cause = None
        if text and text.strip():
            try:
                self._number = parse_number(text)
            except ValueError as error:
                cause = str(error)
        self._show_error(cause)
        self._changed(self._number)

    def _show_error(self, cause: str | None) -> None:
        self._field.props["error"] = cause is not None
        self._field.props["error-message"] = cause or ""
        self._field.update()

    def show(self, number: float | None, unit: str) -> None:
        self._field.props["suffix"] = unit
        if number != self._number:  # what the user is typing stays as it is typed
            self._number = number
            self._show_error(None)
            self._control.show("" if number is None else number_text(number))


class _WhatIfForm:
    def __init__(self, session: Session) -> None:
        self._session = session
        with ui.element().classes("what-if-form") as self.element:
            self._input = select("Input", partial(self._set, "input"), searchable=True)
            self._lower = _RangeEnd("From", partial(self._set, "lower"))
            self._upper = _RangeEnd("To", partial(self._set, "upper"))
            self._limit_state = select("Limit state", partial(self._set, "limit_state"))
            self._every = Control(ui.checkbox("All situations").props("dense"), partial(self._set, "every_situation"))
            self._meaning = ui.label().classes("soft meaning")

    def _set(self, key: str, value: Any) -> None:
        self._session.choose(**{key: value})

    def update(self, found: Preview) -> None:
        choice = self._session.choice
        inputs = self._session.inputs()
        self._input.show(choice.input, {name: given.label for name, given in inputs.items()})
        chosen = inputs.get(choice.input or "")
        self._meaning.text = chosen.meaning if chosen else ""
        unit = chosen.unit if chosen else ""
        self._lower.show(choice.lower, unit)
        self._upper.show(choice.upper, unit)
        states = {EVERY: "all", **{name: name for name in found.limit_states}}
        self._limit_state.show(choice.limit_state if choice.limit_state in states else EVERY, states)
        self._every.show(choice.every_situation)
        self._every.element.set_visibility(len(found.situations) > 1)


class ResultsPane:
    def __init__(self, session: Session) -> None:
        self._session = session
        with ui.element("section").classes("results-pane").props('aria-label="Drawings and results"'):
            self._whole = Panel("whole", session.look_at_weakest).props("role=status")
            with ui.element().classes("view") as self._view:
                self._monolith = select("Monolith", partial(self._look_at, "monolith"))
                self._situation = select("Situation", partial(self._look_at, "situation"))
            self._betas = Panel("betas", self._explain)
            with ui.tabs().props("dense no-caps align=left :breakpoint=0") as tabs:
                self._tabs = {name: ui.tab(name).props(":ripple=false") for name in _TEMPLATES}
            self._tab = Control(tabs, session.show)
            with ui.element().classes("tab-body").props('role=tabpanel tabindex=0 aria-label="The chosen tab"'):
                self._form = _WhatIfForm(session)
                self._panels = {
                    name: Panel(template, session.look_at_weakest if name == ELEVATION else self._explain)
                    for name, template in _TEMPLATES.items()
                }

    def _look_at(self, key: str, name: str | None) -> None:
        known = self._session.preview.last_answer
        view = View(self._monolith.element.value, self._situation.element.value) if known else View()
        self._session.look_at(replace(view, **{key: name}))

    def _explain(self, names: list[Any]) -> None:
        self._session.explain(ProblemName(*names))

    def update(self) -> None:
        session = self._session
        known = self._session.preview.last_answer
        monoliths = len(known.monoliths) if known else 1
        self._monolith.element.set_visibility(monoliths > 0)
        self._view.set_visibility(known is None or monoliths > 0 or len(known.situations) > 1)
        self._tabs[SECTION].set_visibility(monoliths > 0)
        self._tabs[SAFETY].set_visibility(monoliths > 0)
        self._tabs[FILES].set_visibility(bool(known and known.readings))
        self._tabs[ELEVATION].set_visibility(monoliths > 1)
        if not self._tabs[session.tab].visible:
            session.show(SECTION if monoliths else WHY)
        if known:
            situations = {s.name: ": ".join(filter(None, (s.name, s.description))) for s in known.situations}
            wanted = session.view
            shown = known.view
            monolith = wanted.monolith if wanted.monolith in known.monoliths else shown.monolith
            self._monolith.show(monolith, {name: name for name in known.monoliths})
            self._situation.show(wanted.situation if wanted.situation in situations else shown.situation, situations)
            if session.tab == WHAT_IF:
                self._form.update(known)
        self._whole.fill(session=session)
        self._betas.fill(session=session)
        self._tab.show(session.tab)
        self._form.element.set_visibility(session.tab == WHAT_IF)
        for name, panel in self._panels.items():
            panel.set_visibility(name == session.tab)
            if name == session.tab:
                panel.fill(session=session)
            else:  # a hidden panel must not keep numbers that an edit may outdate
                panel.content = ""
