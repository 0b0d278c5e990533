"""Turns the equations into MathML during the build, so that the pages need no script to show them."""

import re
import shutil
from importlib.resources import files
from typing import Any

from docutils import nodes
from math_core import LatexError, LatexToMathML
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.math import get_node_equation_number
from sphinx.writers.html5 import HTML5Translator

CONVERTER = LatexToMathML(annotation=True)
TAG = re.compile(r"\\tag\{(.*?)\}")
# Browsers need a font with a MATH table to stretch brackets and roots, and not every system has one.
FONT = files("ziamath") / "fonts" / "STIXTwoMath-Regular.ttf"


def _mathml(node: nodes.Element, display: bool) -> str:
    try:
        markup = CONVERTER.convert_with_local_state(TAG.sub("", node.astext()), displaystyle=display)
    except LatexError as error:
        logging.getLogger(__name__).warning("this equation cannot be read: %s", error, location=node)
        return ""
    return re.sub("<mo>(?=[′″])", '<mo class="prime">', markup)


def _inline(writer: HTML5Translator, node: nodes.math) -> None:
    writer.body.append(_mathml(node, display=False))
    raise nodes.SkipNode


def _display(writer: HTML5Translator, node: nodes.math_block) -> None:
    number = f"<span>({get_node_equation_number(writer, node)})</span>" if node.get("number") else ""
    if tag := TAG.search(node.astext()):
        number = f"<span>({tag[1]})</span>"
    writer.body += [writer.starttag(node, "div", CLASS="equation"), _mathml(node, display=True), number, "</div>\n"]
    raise nodes.SkipNode


def _copy_font(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.format == "html":
        shutil.copyfile(str(FONT), app.outdir / "_static" / FONT.name)


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_html_math_renderer("mathml", (_inline, None), (_display, None))
    app.connect("build-finished", _copy_font)
    return {"parallel_read_safe": True}
