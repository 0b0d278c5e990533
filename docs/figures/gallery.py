"""All figures by name, and how they are written to files."""

import io
from collections.abc import Callable, Iterable
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from figures import charts, contact, failure_modes, loads

FIGURES: dict[str, Callable[[], Figure]] = {
    draw.__name__.replace("_", "-"): draw
    for module in (loads, contact, failure_modes, charts)
    for draw in module.FIGURES
}

styled = matplotlib.rc_context(
    {
        "font.family": "STIXGeneral",
        "font.size": 12,
        "mathtext.fontset": "stix",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "hatch.linewidth": 0.5,
        "legend.frameon": False,
        "svg.hashsalt": "pmcd-ot",
    }
)


@styled
def write_figures(folder: Path, names: Iterable[str] = FIGURES, kind: str = "svg") -> None:
    """Write the figures into a folder. A file that would not change is left, so that Sphinx keeps its page."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        stream, path = io.BytesIO(), folder / f"{name}.{kind}"
        undated = {"Date": None} if kind == "svg" else None
        FIGURES[name]().savefig(stream, format=kind, bbox_inches="tight", pad_inches=0.1, metadata=undated)
        if not path.exists() or path.read_bytes() != stream.getvalue():
            path.write_bytes(stream.getvalue())
