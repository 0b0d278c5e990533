"""A Sphinx extension that draws the figures of the theory pages from example cases, at every build."""

from __future__ import annotations

import logging
from pathlib import Path
from typing import TYPE_CHECKING, Any

from figures.gallery import write_figures

if TYPE_CHECKING:  # the tests list the figures without Sphinx
    from sphinx.application import Sphinx


def _draw(app: Sphinx) -> None:
    logging.getLogger("skfem").setLevel(logging.WARNING)  # the build would show each step of the assembly
    write_figures(Path(app.srcdir) / "theory" / "figures")


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("builder-inited", _draw)
    return {"parallel_read_safe": True}
