"""The model code's distribution of each variable. One function a variable, found by its name."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import openturns as ot
from scipy.special import lambertw, log_ndtr

from pmcd_ot.catalogue.entries import Catalogue, Entry, load_catalogue
from pmcd_ot.catalogue.families import Parameters, make_marginal
from pmcd_ot.catalogue.quantity import TRAITS, Quantity
from pmcd_ot.errors import InputError, suggestion
from pmcd_ot.mechanics.hydraulics import GRAVITY
from pmcd_ot.reading.document import Document
from pmcd_ot.reading.schema import validate
from pmcd_ot.reliability.estimate import beta_of_log
from pmcd_ot.reliability.marginal import Marginal
from pmcd_ot.reliability.model import Model, Variable

_RENEWAL: dict[Any, bool] = {"yearly": True, "never": False}
DAYS_A_YEAR = 365.25
# The moment of full uplift over that of the linear diagram, under a rectangle.
GRAVITY_MOMENT_RATIO = 1.5


@dataclass(frozen=True)
class Prior:
    """The distribution that a variable has unless the case says otherwise.

    Attributes:
        parameters: The keys of a variable as a case file writes them. Those left out must come from the case.
        unit: The unit, for the report.
        origin: The clause or the source, for the report.
        limit: The name of a variable at which this one is truncated from above.
        binding: Whether a change to the prior is reported as a departure.
        renewed: Whether the variable is drawn anew each year, as a yearly load is. "yearly" and "never" do too.
        marginal: The distribution itself, for one that `parameters` cannot describe.
        shared: Whether it is one variable for all monoliths. It goes before what `declare` is told.
    """

    parameters: Parameters = field(default_factory=dict)
    unit: str = "-"
    origin: str = ""
    limit: str | None = None
    binding: bool = True
    renewed: bool | str | None = None
    marginal: Marginal | None = field(default=None, repr=False)
    shared: bool | None = None
    # Those of `renewed` and `shared` that are only a default for a user's own variable.
    assumed: tuple[str, ...] = field(default=(), kw_only=True)
    # Whether a plug-in has put it in place of the model code's.
    replaces_code: bool = field(default=False, kw_only=True)
    # Whether its mean is the most that may be credited, so that a lower one is no departure.
    is_greatest_credit: bool = field(default=False, kw_only=True)
    # Priors with this name are the same but for parameters that follow from the monolith.
    family: str = field(default="", kw_only=True)
    # θ [m], which is given among the parameters.
    correlation_length: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        # A case file writes its traits and labels among the parameters, so a prior may too.
        stated = {"renewed": self.renewed, "shared": self.shared}
        stated |= {trait: self.parameters[trait] for trait in TRAITS if trait in self.parameters}
        renewed = _RENEWAL.get(stated["renewed"], stated["renewed"])
        if renewed not in (None, True, False) or stated["shared"] not in (None, True, False):
            raise ValueError('renewed is "yearly" or "never", and shared is True or False')
        object.__setattr__(self, "renewed", renewed)
        object.__setattr__(self, "shared", stated["shared"])
        parameters = {key: value for key, value in self.parameters.items() if key not in TRAITS}
        if (length := parameters.pop("correlation_length", None)) is not None:
            checked = validate(Quantity, Document({"correlation_length": length}, "Prior"))
            object.__setattr__(self, "correlation_length", checked.correlation_length)
        object.__setattr__(self, "unit", parameters.pop("unit", self.unit))
        description = parameters.pop("description", "")
        object.__setattr__(self, "origin", self.origin or description)
        object.__setattr__(self, "parameters", parameters)

    @property
    def identity(self) -> str:
        """A text that is the same for the same prior."""
        if self.family:
            return self.family
        return f"{self.origin} {self.marginal.describe() if self.marginal else self.parameters}"


PRIORS: dict[str, Callable[..., Prior]] = {}


def prior(function: Callable[..., Prior]) -> Callable[..., Prior]:
    PRIORS[function.__name__] = function
    return function


def from_entry(entry: Entry, binding: bool = True) -> Prior:
    return Prior(entry.data, entry.unit, entry.origin, binding=binding)


def not_given(unit: str) -> Prior:
    """Return the prior of a variable that is zero unless the case gives it."""
    return Prior({"value": 0.0}, unit, "not given", binding=False)


def scattered(family: str, mean: float | None, cov: float, unit: str, entry: Entry) -> Prior:
    parameters = {"distribution": family, "cov": cov} | ({} if mean is None else {"mean": mean})
    return Prior(parameters, unit, entry.origin)


def beta_for_period(beta: float, years: float) -> float:
    """Convert β to another reference period, taking years as independent (PMCD eq. PI.6-1).

    Args:
        beta: β for one year.
        years: The period in years. `1 / n` converts a β for n years back to one.

    Returns:
        β for the period.

    Raises:
        InputError: The period is not positive.
    """
    if not years > 0:
        raise InputError(f"the period must be positive, not {years:g}")
    return -beta_of_log(years * log_ndtr(beta)) if beta < 30 else beta_of_log(log_ndtr(-beta) + math.log(years))


def _characteristic(catalogue: Catalogue, strength: float | None) -> float:
    return strength or catalogue["concrete_strength"]["assumed_characteristic"]


@prior
def concrete_unit_weight(catalogue: Catalogue, characteristic_strength: float | None = None) -> Prior:
    """Unit weight [kN/m³] of a large structure (PMCD Table PIII 2-1)."""
    entry = catalogue["concrete_unit_weight"]
    strong = _characteristic(catalogue, characteristic_strength) >= entry["strong_from"]
    mean = entry["strong" if strong else "ordinary"]
    return scattered("normal", mean, entry["cov"] * entry["large_structure"], entry.unit, entry)


@prior
def concrete_strength(
    catalogue: Catalogue,
    characteristic_strength: float | None = None,
    cov: float | None = None,
    age: float | None = None,
    cement: str = "normal",
) -> Prior:
    """In-situ compressive strength [MPa] at an age in years (PMCD eq. PIII.5-1 to 5-7)."""
    entry = catalogue["concrete_strength"]
    strength = _characteristic(catalogue, characteristic_strength)
    if cov is None:
        # With a known sd, eq. PIII.5-1 has the mean on both sides.
        cov = float(lambertw(entry["fractile_factor"] * entry["sd"] / strength).real) / entry["fractile_factor"]
    days = entry["test_age_days"] if age is None else age * DAYS_A_YEAR
    ageing = math.exp(catalogue["cements"].row(cement)["s"] * (1 - math.sqrt(entry["test_age_days"] / days)))
    mean = strength * math.exp(entry["fractile_factor"] * cov) * entry["in_situ_mean"] * ageing
    total = math.hypot(cov, entry["in_situ_cov"], entry["ageing_scatter"] * (ageing - 1) / ageing)
    return scattered("lognormal", mean, total, entry.unit, entry)


@prior
def concrete_tensile_strength(catalogue: Catalogue, characteristic_strength: float | None = None) -> Prior:
    """Tensile strength [MPa] (PMCD eq. PIII.5-8)."""
    entry = catalogue["concrete_strength"]
    mean = entry["tensile_factor"] * _characteristic(catalogue, characteristic_strength) ** entry["tensile_exponent"]
    return scattered("lognormal", mean, entry["tensile_cov"], entry.unit, entry)


@prior
def rock_unit_weight(catalogue: Catalogue, rock_type: str | None = None) -> Prior:
    """Unit weight [kN/m³] of a rock type, or else of hard crystalline rock (PMCD III:2)."""
    general = catalogue["rock_density"]
    entry = general if rock_type is None else catalogue["rock_types"]
    row = general.data if rock_type is None else entry.row(rock_type)
    return scattered("normal", GRAVITY * row["mean"], (row["sd"] or general["sd"]) / row["mean"], "kN/m³", entry)


@prior
def tan_dilation(catalogue: Catalogue, contact: str = "smooth") -> Prior:
    """Tangent of the contact's dilation angle (PMCD III:3)."""
    entry = catalogue["contacts"]
    return Prior({"distribution": "lognormal", **entry.row(contact)}, entry.unit, entry.origin)


def ice_thickness(catalogue: Catalogue, region: str | None, thickness: float | None) -> float:
    if (region is None) == (thickness is None):
        raise ValueError("give the ice's region or its thickness, not both or neither")
    return thickness or catalogue["ice_regions"].row(region or "")["thickness"]


@prior
def ice_load(catalogue: Catalogue, region: str | None = None, thickness: float | None = None) -> Prior:
    """Annual greatest ice load [kN/m], truncated at `ice_load_limit` (PMCD II:2.2)."""
    entry = catalogue["ice_regions" if region else "ice"]
    thickness = ice_thickness(catalogue, region, thickness)
    mean = entry.row(region)["mean"] if region else entry["mean_per_metre"] * thickness
    cov = entry.row(region)["sd"] / mean if region else entry["cov"]
    return Prior({"distribution": "lognormal", "mean": mean, "cov": cov}, "kN/m", entry.origin, "ice_load_limit")


@prior
def ice_load_limit(catalogue: Catalogue, region: str | None = None, thickness: float | None = None) -> Prior:
    """The load [kN/m] at which the ice buckles (PMCD eq. PII.2-1 and Table PII-2-1)."""
    entry = catalogue["ice_regions" if region else "ice"]
    thickness = ice_thickness(catalogue, region, thickness)
    mean = entry.row(region)["limit_mean"] if region else entry["limit_factor"] * thickness ** entry["limit_exponent"]
    cov = entry.row(region)["limit_sd"] / mean if region else entry["limit_cov"]
    return scattered("normal", mean, cov, "kN/m", entry)


@prior
def uplift_force_factor(catalogue: Catalogue, drains: bool = False) -> Prior:
    """C (PMCD II:5.2.1)."""
    return from_entry(catalogue["drained_uplift_force_factor" if drains else "uplift_factor"])


@prior
def uplift_moment_factor(
    catalogue: Catalogue, drains: bool = False, moment_ratio: float = GRAVITY_MOMENT_RATIO
) -> Prior:
    """C_m (PMCD II:5.2.1). Its upper limit grows with the moment that full uplift would have."""
    entry = catalogue["drained_uplift_moment_factor" if drains else "uplift_factor"]
    if "upper" not in entry.data:
        return from_entry(entry)
    upper = round(entry["upper"] * moment_ratio / GRAVITY_MOMENT_RATIO, 9)
    return Prior({**entry.data, "upper": upper}, entry.unit, entry.origin, family=entry.name)


def soil_means(catalogue: Catalogue, soil: str) -> tuple[float, float, float, Entry]:
    """Dry and saturated unit weight [kN/m³] and tan φ′ (PMCD Tables PII-6-2 and PII-6-3)."""
    sands = catalogue["soils"]
    clays = catalogue["cohesive_soils"]
    key = Entry("soils", "rows", {**sands.data, **clays.data}, "", "", "").key(soil)
    if key in sands.data:
        return sands[key]["dry"], sands[key]["saturated"], sands[key]["tan_friction"], sands
    weight, angle = (sum(clays[key][name]) / 2 for name in ("saturated", "friction_angle"))
    return weight, weight, math.tan(math.radians(angle)), clays


@prior
def soil_unit_weight(catalogue: Catalogue, soil: str | None = None) -> Prior:
    """Dry unit weight [kN/m³] of a fill (PMCD II:6.3)."""
    scatter = catalogue["soil_scatter"]
    mean, _, _, entry = soil_means(catalogue, soil) if soil else (None, None, None, scatter)
    return scattered("normal", mean, scatter["unit_weight"], "kN/m³", entry)


@prior
def soil_tan_friction(catalogue: Catalogue, soil: str | None = None) -> Prior:
    """tan φ′ of a fill (PMCD II:6.3)."""
    scatter = catalogue["soil_scatter"]
    _, _, mean, entry = soil_means(catalogue, soil) if soil else (None, None, None, scatter)
    return scattered("normal", mean, scatter["tan_friction"], "-", entry)


@prior
def bolt_yield_strength(catalogue: Catalogue, characteristic_strength: float) -> Prior:
    """Yield strength [MPa] of bolt steel (PMCD eq. PIII.7-1)."""
    entry = catalogue["bolts"]
    mean = characteristic_strength * math.exp(entry["fractile_factor"] * entry["steel_cov"]) - entry["steel_deduction"]
    return scattered("lognormal", mean, entry["steel_cov"], "MPa", entry)


@prior
def anchor_force(catalogue: Catalogue, force: float) -> Prior:
    """The greater of jacking and test force [kN] (PMCD III:8)."""
    return scattered("normal", force, catalogue["anchors"]["force_cov"], "kN", catalogue["anchors"])


@prior
def anchor_loss(catalogue: Catalogue, force: float, share: float | None = None) -> Prior:
    """A loss of prestress [kN], given as a share of the force (PMCD Table PIII 8-1)."""
    entry = catalogue["anchors"]
    mean = force * (entry["loss_share"] if share is None else share)
    return scattered("normal", mean, entry["loss_cov"], "kN", entry) if mean else Prior({"value": 0.0}, "kN", "case")


def distribution(name: str, catalogue: Catalogue | None = None, **conditions: Any) -> ot.Distribution:
    """Return the model code's distribution of a variable.

    Args:
        name: The variable, such as `tan_dilation`.
        catalogue: A catalogue with overlays, in place of the shipped one.
        **conditions: What the variable depends on, such as `contact="blasted"`, in the units of a case file.

    Returns:
        The `ot.Distribution`. For `ice_load` it is the joint distribution of the limit and the load.

    Raises:
        InputError: The variable is unknown, or the conditions do not fit it.
    """
    catalogue = catalogue or load_catalogue()
    known = [*PRIORS, *(key for key, entry in catalogue.entries.items() if entry.kind == "variable")]
    if name not in known:
        raise InputError(f"the catalogue has no variable '{name}'{suggestion(name, known)}")
    try:
        if name not in PRIORS:
            return make_marginal({**from_entry(catalogue[name]).parameters, **conditions}).to_openturns()
        found = PRIORS[name](catalogue, **conditions)
        marginal = make_marginal(found.parameters)
        if found.limit is None:
            return marginal.to_openturns()
        limit = make_marginal(PRIORS[found.limit](catalogue, **conditions).parameters)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    return Model((Variable(found.limit, limit), Variable(name, marginal, limit=found.limit))).to_openturns()
