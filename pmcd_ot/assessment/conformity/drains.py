"""How much relief a case claims for its drains, whichever key gave it (PMCD II:5.1.1)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pmcd_ot.assessment.conformity.quantities import at_means
from pmcd_ot.catalogue.conditions import figure_of
from pmcd_ot.catalogue.entries import load_catalogue
from pmcd_ot.dam.monolith import BASE
from pmcd_ot.dam.monolith_model import DerivedValues, MonolithModel
from pmcd_ot.mechanics.contact.seepage import Relief, Seepage
from pmcd_ot.mechanics.contact.uplift import Diagram
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.conformity import DRAIN_RELIEF_TOO_GREAT
from pmcd_ot.notices.codes.uplift import DRAIN_EFFICIENCY_HIGH

# A share of the head difference may be rounded down by this much.
SHARE_TOLERANCE = 0.005


class Claim(NamedTuple):
    """The mean share of the head difference at a line of drains: with them alone, and with no relief at all."""

    relief: Relief
    residual: float
    unrelieved: float


def _on_straight_line(seepage: Seepage, distance: float) -> float:
    """Return the share of the head difference that is left without relief, at a distance [m] from the heel."""
    outlet = max(path.outlet for path in seepage.paths)
    return max(1 - distance / outlet, 0.0)


def _own_share(seepage: Seepage, distance: float) -> float:
    """Return the share of the head difference in a stated or measured diagram, at a distance [m] from the heel."""
    corners = seepage.stated or [(corner.distance, corner.share) for corner in seepage.measured]
    distances, shares = np.array(corners).T
    return float(np.interp(distance, distances, shares))


def _left_by_curtain(seepage: Seepage, drains: Relief) -> float:
    """Return the part of the straight line that a stated or measured diagram leaves at a curtain before the drains.

    The curtain is credited with no more than the model code's efficiency.
    """
    for relief in seepage.reliefs:
        straight = _on_straight_line(seepage, relief.distance)
        if not relief.drains and relief.distance <= drains.distance and straight > 0:
            least = 1 - load_catalogue()["uplift"]["grout_efficiency"]
            return float(np.clip(_own_share(seepage, relief.distance) / straight, least, 1.0))
    return 1.0


def _claim_of_diagram(seepage: Seepage, drains: Relief) -> Claim:
    """Return what a stated or measured diagram claims for the drains."""
    residual = _own_share(seepage, drains.distance) / _left_by_curtain(seepage, drains)
    return Claim(drains, residual, _on_straight_line(seepage, drains.distance))


def _measured_claims(seepage: Seepage) -> list[Claim]:
    """Return what the piezometers claim for the base's drains, if those are credited."""
    if not seepage.measured or seepage.relief_fails:
        return []
    return [_claim_of_diagram(seepage, relief) for relief in seepage.reliefs if relief.drains]


def _claim(built: MonolithModel, plane: str) -> Claim | None:
    """Return what is claimed for the drains of the base or of a lift joint; None if none are credited."""
    seepage = built.planes[plane].monolith.seepage
    relief = next((relief for relief in seepage.reliefs if relief.drains), None)
    if relief is None or seepage.relief_fails:
        return None
    unrelieved = _on_straight_line(seepage, relief.distance)
    if seepage.stated:
        return _claim_of_diagram(seepage, relief)
    share = float(relief.share(DerivedValues(built.model.means, built.planes[plane].derived)))
    return Claim(relief, share if relief.of_difference else share * unrelieved, unrelieved)


def _claims(built: MonolithModel) -> Iterator[Claim]:
    return filter(None, (_claim(built, plane) for plane in built.planes))


def drain_residual(built: MonolithModel) -> float | None:
    """Return the mean share of the head difference that the base's drains leave, with their outlet and no curtain."""
    claim = _claim(built, BASE)
    seepage = built.monolith.seepage
    if claim is None:
        return None
    if seepage.stated:
        return claim.residual
    return float(Diagram(seepage, at_means(built)).along(seepage.paths[0]).residual(claim.relief, claim.residual))


def needs_foundation_tests(built: MonolithModel) -> bool:
    """Return whether any drains have an efficiency that II:5.1.1 accepts only after tests."""
    left = 1 - figure_of("drain_tests", "efficiency")
    claims = [*_claims(built), *_measured_claims(built.monolith.seepage)]
    return any(claim.residual < left * claim.unrelieved - SHARE_TOLERANCE for claim in claims)


def _curtain_alone(seepage: Seepage) -> Iterator[Notice]:
    """Yield a departure if a stated or measured diagram takes off more at a curtain alone than II:5.1.1 does."""
    if seepage.follows_rules or seepage.relief_fails or any(relief.drains for relief in seepage.reliefs):
        return
    for curtain in seepage.reliefs:
        residual = _own_share(seepage, curtain.distance)
        least = (1 - load_catalogue()["uplift"]["grout_efficiency"]) * _on_straight_line(seepage, curtain.distance)
        if residual < least - SHARE_TOLERANCE:
            yield DRAIN_RELIEF_TOO_GREAT(residual=residual, least=least)


def _least_residual(claim: Claim) -> float:
    """Return the least share of the head difference that either rule of II:5.1.1 leaves at the drains."""
    catalogue = load_catalogue()
    by_gallery: float = catalogue["drain_galleries"]["on_rock"]["residual"]
    by_efficiency: float = (1 - catalogue["uplift"]["greatest_drain_efficiency"]) * claim.unrelieved
    return min(by_gallery, by_efficiency)


def too_much_relief(built: MonolithModel) -> Iterator[Notice]:
    """Yield a departure if drains leave less than II:5.1.1 accepts, and a warning unless piezometers show it."""
    seepage = built.monolith.seepage
    yield from _curtain_alone(seepage)
    measured = _measured_claims(seepage)
    for claim in [*_claims(built), *measured]:
        least = _least_residual(claim)
        if claim.residual < least - SHARE_TOLERANCE:
            yield DRAIN_RELIEF_TOO_GREAT(residual=claim.residual, least=least)
            if claim not in measured:
                yield DRAIN_EFFICIENCY_HIGH()
