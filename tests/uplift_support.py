"""The dams and the readings that the tests of the uplift share."""

from pathlib import Path

import numpy as np

import pmcd_ot
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.mechanics.contact.uplift import Cracks

WIDE = [[0, 0], [16, 0], [3, 12], [0, 12]]
BOTH = [1, {"name": 6, "occurrence": 0.01}]
SHAPES = {
    "level": {"section": WIDE},
    "falling": {"section": [[0, 0], [16, -2], [3, 12], [0, 12]]},
    "rising": {"section": [[0, 0], [16, 3], [3, 12], [0, 12]]},
    "stepped": {"section": [[0, 0], [7, 0], [7, -1], [16, -1], [3, 12], [0, 12]]},
    "buttress": {
        "section": WIDE,
        "type": "buttress",
        "width": 3,
        "bodies": [{"section": [[0, 0], [3, 0], [3, 12], [0, 12]], "width": 7}],
    },
}
CRACKS = np.linspace(0.0, 15.9, 54)


def gauged(data, *gauges):
    """The case with steady gauges, each a distance and a piezometric level, under its 10 m of water."""
    rows = [["Reservoir", *(f"P{number}" for number in range(len(gauges)))]]
    rows += [[10, *(level for _, level in gauges)]] * 4
    Path("gauges.csv").write_text("\n".join(";".join(map(str, row)) for row in rows), encoding="utf-8")
    listed = [{"column": f"P{number}", "distance": at} for number, (at, _) in enumerate(gauges)]
    return data | {"piezometers": {"table": "gauges.csv", "gauges": listed}}


def diagrams(data):
    models = problems_of(pmcd_ot.load_case(data)).dam.models()
    return [model.planes["base"].statics(model.model.means).diagram for model in models]


def sums(diagram, cracks=CRACKS):
    """The uplift and its moment for each length of crack."""
    lift, _, tipping = diagram.resultant(Cracks(cracks))
    return np.array([lift, tipping])


def level_under(diagram, distance):
    """The piezometric level in the uncracked contact under the pillar."""
    path = max(diagram.seepage.paths, key=lambda path: path.outlet)
    span = next(span for span in diagram.spans(path, Cracks()) if span.start <= distance <= span.end)
    return float(diagram.base.z(distance) + span.at(distance) / 10)
