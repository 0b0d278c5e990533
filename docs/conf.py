"""The settings of the manual. `make docs` builds it into build/manual, and neither step nor pages need a network."""

import sys
from pathlib import Path

from pygments.lexers import TextLexer
from sphinx.highlighting import lexers

from pmcd_ot.version import VERSION

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE))

project = "pmcd-ot"
version = release = VERSION

extensions = ["myst_nb", "extensions.mathml"]
if (HERE / "figures").is_dir():
    extensions.append("figures")
if (HERE / "references.bib").exists():
    extensions.append("sphinxcontrib.bibtex")

myst_enable_extensions = ["dollarmath", "deflist"]
myst_heading_anchors = 3
smartquotes = False  # it would turn the -- of an option into a dash
html_math_renderer = "mathml"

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
