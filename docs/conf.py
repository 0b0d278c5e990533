"""The settings of the manual. `make docs` builds it into build/manual, and neither step nor pages need a network."""

import shutil
import sys
from pathlib import Path

from pygments.lexers import TextLexer
from sphinx.application import Sphinx
from sphinx.highlighting import lexers

from pmcd_ot.version import VERSION

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE))

project = "pmcd-ot"
version = release = VERSION

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinxcontrib.bibtex",
    "extensions.mathml",
    "extensions.reference",
    "figures",
]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
html_math_renderer = "mathml"

nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_raise_on_error = True
nb_execution_timeout = 300

default_role = "code"  # docstrings mark code as Markdown does
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented"
python_use_unqualified_type_names = True
autodoc_member_order = "bysource"
napoleon_use_ivar = True

bibtex_bibfiles = ["references.bib"]
bibtex_reference_style = "author_year"
bibtex_default_style = "plain"

html_theme = "furo"
html_title = f"pmcd-ot {VERSION}"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_show_copyright = False
html_copy_source = False

lexers["csv"] = TextLexer()


def _offer_notebook(app: Sphinx, error: Exception | None) -> None:
    """Put the notebook beside its page, which links to it."""
    if error is None:
        shutil.copy(HERE / "tutorials" / "research.ipynb", app.outdir / "tutorials")


def setup(app: Sphinx) -> None:
    app.connect("build-finished", _offer_notebook)
