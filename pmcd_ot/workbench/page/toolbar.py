"""The top of the page: the file, the checked assessment and its downloads."""

from __future__ import annotations

from collections.abc import Callable

from nicegui import ui

from pmcd_ot.errors import InputError
from pmcd_ot.workbench.page.widgets import Panel, button
from pmcd_ot.workbench.session import Session
from pmcd_ot.workbench.work.checked import DOWNLOADS


class Toolbar:
    def __init__(
        self, session: Session, new: Callable[[], None], open_case: Callable[[], None], save_as: Callable[[], None]
    ) -> None:
        self._session = session
        with ui.element("header").classes("toolbar"):
            self._file = Panel("file_name")
            button("New", new)
            button("Open", open_case)
            button("Save", self._save).classes("save")
            button("Save as", save_as)
            ui.space()
            self._progress = Panel("progress")
            # One button does both, so that the keyboard's focus is never on a button that goes away.
            self._run = button("", self._run_or_cancel, primary=True).classes("run")
            self._downloads = Panel("downloads")

    def _save(self) -> None:
        try:
            self._session.save()
        except InputError as error:
            ui.notify(f"Not saved. {error}", type="negative")

    def _run_or_cancel(self) -> None:
        session = self._session
        if session.checked.running:
            session.cancel()
        elif session.faults:
            ui.notify("Correct the errors in the case first.")
        else:
            session.run()

    def update(self) -> None:
        session = self._session
        running = self._session.checked.running
        self._file.fill(path=session.draft.path, unsaved=session.unsaved)
        self._progress.fill(running=running, share=session.checked.share, outdated=session.outdated)
        self._run.text = "Cancel" if running else "Run checked assessment"
        self._run.classes(**{"add" if running else "remove": "running"})
        self._downloads.fill(downloads=DOWNLOADS, ready=session.assessment is not None, root=self._root)

    @property
    def _root(self) -> str:
        """The start of every address, which holds the token."""
        return self._run.client.request.scope["root_path"]
