"""The pieces from which the page is put together."""

from __future__ import annotations

import json
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader
from nicegui import ui
from nicegui.elements.mixins.value_element import ValueElement

from pmcd_ot.errors import Fault, InputError
from pmcd_ot.report import words
from pmcd_ot.report.assessments.terms import term_notes
from pmcd_ot.report.formats import capitalised, counted
from pmcd_ot.report.html.pages import page_environment
from pmcd_ot.report.readings import readings_with_first_rows
from pmcd_ot.workbench.work.notices import ShownNotices
from pmcd_ot.workbench.work.survey import decisive_result
from pmcd_ot.workbench.writing.fields import key_in_words

FIELD_STYLE = "dense outlined stack-label"
_CHOSEN = "event => { const item = event.target.closest('[data-choice]'); if (item) emit(item.dataset.choice); }"


@cache
def templates() -> Environment:
    environment = page_environment().overlay(loader=PackageLoader("pmcd_ot.workbench"))
    environment.globals["words"] = words
    environment.globals["notices_of"] = ShownNotices.of_assessment
    environment.globals["decisive_result"] = decisive_result
    environment.globals["term_notes"] = term_notes
    environment.globals["key_words"] = key_in_words
    environment.globals["readings_with_first_rows"] = readings_with_first_rows
    environment.filters["capitalised"] = capitalised
    environment.filters["counted"] = counted
    return environment


class Panel(ui.html):
    """A part of the page that a template fills. The template escapes users' text.

    A button in it with a `data-choice` passes that JSON to `chosen`.
    """

    def __init__(self, template: str, chosen: Callable[[Any], None] | None = None) -> None:
        super().__init__(sanitize=False)
        self._template = templates().get_template(f"{template}.html")
        self.classes(template)
        if chosen:
            self.on("click", lambda event: chosen(json.loads(event.args)), js_handler=_CHOSEN)

    def fill(self, **values: Any) -> None:
        try:
            self.content = self._template.render(values)
        except Exception:  # neither this panel nor those after it may keep older numbers
            traceback.print_exc()
            self.content = "This part could not be shown. That is a fault in pmcd-ot; please report it."


class Control:
    """An input that shows a value of the session. Only the user's own changes are passed to `changed`."""

    def __init__(self, element: ValueElement[Any], changed: Callable[[Any], None]) -> None:
        self.element = element
        self._showing = False
        element.on_value_change(lambda event: None if self._showing else changed(event.value))

    def show(self, value: Any, options: dict[str, str] | None = None) -> None:
        self._showing = True
        try:
            if options is not None and isinstance(self.element, ui.select):
                if list(options.items()) != list(dict(self.element.options).items()):
                    self.element.set_options(options)
                value = value if value in options else None
            self.element.value = value
        finally:
            self._showing = False


def select(label: str, changed: Callable[[Any], None], searchable: bool = False) -> Control:
    element = ui.select({}, label=label, with_input=searchable)
    return Control(element.props(f"{FIELD_STYLE} options-dense"), changed)


def button(label: str, clicked: Callable[[], Any], primary: bool = False) -> ui.button:
    element = ui.button(label, on_click=lambda: clicked(), color=None).props("no-caps unelevated dense :ripple=false")
    return element.classes("main-action" if primary else "action")


def text_field(label: str, text: str = "", unit: str = "") -> ui.input:
    """Return a field that takes any text. A field for numbers would not take a decimal comma."""
    element = ui.input(label, value=text).props(FIELD_STYLE)
    element.props["suffix"] = unit
    return element


class Dialog(ui.dialog):
    """A title, a `body` that scrolls, the errors, and a row of `actions`. A persistent one does not close on Esc."""

    def __init__(self, title: str, style: str = "", is_persistent: bool = False) -> None:
        super().__init__()
        # A stray click beside it must not throw away what was filled in.
        self.props("persistent" if is_persistent else "no-backdrop-dismiss")
        self.props("transition-duration=0 no-refocus")
        with self, ui.element().classes(f"dialog {style}"):
            self._title = ui.label().classes("dialog-title").props("role=heading aria-level=1")
            self.body = ui.element().classes("dialog-body")
            self._errors = Panel("dialog_errors").props("role=alert")
            self.actions = ui.element().classes("dialog-actions")
        self.start(title)

    def start(self, title: str) -> None:
        """Empty the dialog, and give it a title."""
        self._title.text = title
        self.props["aria-label"] = title
        self.body.clear()
        self.actions.clear()
        self.show_errors(())

    def show_errors(self, faults: Sequence[Fault]) -> None:
        self._errors.fill(faults=faults)

    @contextmanager
    def showing_errors(self) -> Iterator[None]:
        self.show_errors(())
        try:
            yield
        except InputError as error:
            self.show_errors(error.faults)
