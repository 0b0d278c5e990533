"""The dialog that adds to the case: the choice of a part, and then its form."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import Any

from nicegui import ui
from nicegui.elements.mixins.value_element import ValueElement

from pmcd_ot.errors import InputError
from pmcd_ot.workbench.page.widgets import FIELD_STYLE, Dialog, Panel, button
from pmcd_ot.workbench.session import Session
from pmcd_ot.workbench.writing.additions import NAME, Added, Addition, Form, additions, monolith_labels
from pmcd_ot.workbench.writing.completion import plain_meaning
from pmcd_ot.workbench.writing.fields import Field, Group, Path, Row
from pmcd_ot.workbench.writing.rewriting import data_of

EVERY_MONOLITH = -1
# A form with more rows than this folds away those that are neither required, nor given, nor among the first.
FEW_ROWS = 7


class AddDialog:
    def __init__(self, session: Session, insert: Callable[[Added], None]) -> None:
        self._session = session
        self._insert = insert
        self._additions: list[Addition] = []
        self._group = Group("", "", is_given=False)
        self._inputs: dict[Path, ValueElement[Any]] = {}
        self._dialog = Dialog("Add to the case", style="wide")

    def open(self) -> None:
        keys = self._session.keys
        try:
            data_of(self._session.text)
        except InputError:
            ui.notify("Correct the error in the text first. Nothing can be added until then.")
            return
        if keys is None:
            return
        self._additions = additions(keys)
        self._dialog.start("Add to the case")
        with self._dialog.body:
            Panel("additions", self._choose).fill(additions=list(enumerate(self._additions)), meaning=plain_meaning)
        with self._dialog.actions:
            button("Cancel", self._dialog.close)
        self._dialog.open()

    def _choose(self, index: int) -> None:
        with self._dialog.showing_errors():
            labels = monolith_labels(data_of(self._session.text))
            in_view = self._session.preview.last_answer.view.monolith if self._session.preview.last_answer else None
            self._show_form(self._additions[index], labels.index(in_view) if in_view in labels else 0)

    def _show_form(self, addition: Addition, monolith: int) -> None:
        data = data_of(self._session.text)
        labels = monolith_labels(data)
        if addition.of_monolith and not labels:
            raise InputError("The case has no monolith yet. Add one under “Monoliths” first.")
        found = self._session.preview.answer
        chosen = range(len(labels)) if monolith == EVERY_MONOLITH else [monolith]
        form = Form(addition, chosen, found.listed_situations if found else ())
        group = form.group(data)
        self._inputs = {}
        self._dialog.start(addition.title)
        with self._dialog.body:
            ui.label(plain_meaning(addition.meaning)).classes("soft")
            if addition.of_monolith:
                options = dict(enumerate(labels))
                if len(labels) > 1:
                    options[EVERY_MONOLITH] = "Every monolith"
                choice = ui.select(options, label="For", value=monolith).props(f"{FIELD_STYLE} options-dense")
                choice.classes("for-monolith")
                choice.on_value_change(lambda event: self._change_monolith(addition, event.value))
            if group.is_given and addition.kind == "entry":
                ui.label("The case has this already. Only what you change is rewritten.").classes("note")
            if addition.is_monolith and form.present(data):
                copied = f"It starts with the section, the width and the contact of {labels[-1]}"
                ui.label(f"{copied}, but without its rock level and its parts.").classes("note")
            self._show_group(group)
            if addition.kind == "named":
                self._explain_names(addition, group)
        with self._dialog.actions:
            ui.label("A field with * is required. An empty field takes its default.").classes("soft")
            button("Back", self.open)
            button("Cancel", self._dialog.close)
            button("Change" if group.is_given else "Insert", lambda: self._submit(form, group), primary=True)
        self._group = group

    def _explain_names(self, addition: Addition, group: Group) -> None:
        """The variable that is named gets its meaning under the form, and its unit in the fields."""
        meaning = ui.label().classes("soft")
        in_its_unit = [self._inputs[field.path] for field in group.fields if field.key.takes_number]

        def explain() -> None:
            name = self._texts()[NAME].strip()
            meaning.text = plain_meaning(addition.described(name))
            for element in in_its_unit:
                element.props["suffix"] = addition.unit_of(name)
                element.update()

        choice = self._inputs[NAME]
        if isinstance(choice, ui.select) and (units := addition.key.schema.get("units")):
            labels = {name: f"{name} [{unit}]" if unit else name for name, unit in units.items()}
            choice.set_options({"": "–"} | labels)
            choice.on_value_change(explain)

    def _change_monolith(self, addition: Addition, monolith: int) -> None:
        """The form shows the other monolith's values, and keeps what the user has typed."""
        texts = self._texts()
        typed = {own.path: texts[own.path] for own in self._group.fields if texts[own.path] != own.text}
        self._show_form(addition, monolith)
        for path, text in typed.items():
            if path in self._inputs:
                self._inputs[path].value = text

    def _show_group(self, group: Group) -> None:
        def is_wanted(number: int, row: Row) -> bool:
            if row.is_usual or len(group.rows) <= FEW_ROWS or any(field.text for field in row.fields):
                return True
            return number < FEW_ROWS - 1 and not (row.is_rare or row.fields[0].has_lines)

        wanted = [row for number, row in enumerate(group.rows) if is_wanted(number, row)]
        others = [row for row in group.rows if row not in wanted]
        folded = [inner for inner in group.groups if others and inner.is_alternative and not inner.is_given]
        for row in wanted:
            self._show_row(row)
        for inner in group.groups:
            if inner not in folded:
                self._show_inner(inner)
        if others:
            with self._fold(f"More: {', '.join(row.title.lower() for row in others)}", is_open=False):
                for row in others:
                    self._show_row(row)
                for inner in folded:
                    self._show_inner(inner)

    def _show_inner(self, group: Group) -> None:
        with self._fold(group.title, group.is_given or group.is_usual):
            ui.label(plain_meaning(group.meaning)).classes("soft")
            self._show_group(group)

    def _fold(self, title: str, is_open: bool) -> ui.element:
        with ui.element("details").props("open" if is_open else "") as fold, ui.element("summary"):
            ui.label(title)
        return fold

    def _show_row(self, row: Row) -> None:
        with ui.element().classes("form-row").props("role=group") as element:
            element.props["aria-label"] = row.title
            ui.label(row.title + (" *" if row.key.is_required else "")).classes("title")
            with ui.element().classes("fields"):
                for field in row.fields:
                    self._inputs[field.path] = self._input(field, row.key.unit, has_label=len(row.fields) > 1)
            ui.label(plain_meaning(row.key.meaning) + _advice(row.fields[0])).classes("meaning")

    def _input(self, field: Field, unit: str, has_label: bool) -> ValueElement[Any]:
        label = field.label if has_label else None
        element: ValueElement[Any]
        if field.has_lines or "\n" in field.text:  # a field of one line would drop the text's line breaks
            element = ui.textarea(label, value=field.text).props(f"{FIELD_STYLE} autogrow")
        elif field.has_fixed_choices:
            element = ui.select(field.options, label=label, value=field.text).props(f"{FIELD_STYLE} options-dense")
        else:
            element = ui.input(label, value=field.text, autocomplete=field.choices).props(FIELD_STYLE)
        if not isinstance(element, ui.select):
            element.props["placeholder"] = field.default
            element.props["suffix"] = "°" if unit == "degrees" else unit
        element.props["aria-label"] = field.label
        return element

    def _texts(self) -> dict[Path, str]:
        return {path: element.value or "" for path, element in self._inputs.items()}

    async def _submit(self, form: Form, group: Group) -> None:
        session = self._session
        with self._dialog.showing_errors():
            text = session.text
            added = form.added(text, group, self._texts())
            faults = await session.faults_with(added.text)
            # The case may have had faults before, which this form need not mend.
            before = Counter(fault.cause for fault in await session.faults_with(text)) if faults else Counter[str]()
            new_causes = Counter(fault.cause for fault in faults) - before
            if new_causes:
                raise InputError(*(form.placed(fault, data_of(text)) for fault in faults if fault.cause in new_causes))
            if not self._dialog.value:  # it was cancelled meanwhile, or a second click came after the first
                return
            if session.text != text:
                raise InputError("The text has changed meanwhile. Try again.")
            self._dialog.close()
            self._insert(added)


def _advice(field: Field) -> str:
    if field.key.takes_pairs:
        return " Give one pair on each line, with a space between its numbers."
    if field.key.takes_pair:
        return " Give the two numbers with a space between them."
    return " Give one on each line." if field.has_lines else ""
