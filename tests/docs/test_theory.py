"""The theory pages: they cover every part, their names exist, and their equations are those of the code.

The equations are read from the pages and evaluated as printed, so the expected values owe nothing to the package.
"""

import math
import re

import pytest
from pytest import approx
from support import ROOT

import pmcd_ot

PAGES = {page.name: page.read_text(encoding="utf-8") for page in sorted((ROOT / "docs" / "theory").glob("*.md"))}
TEXT = "\n".join(PAGES.values())
NUMBERED = re.findall(r"^\$\$\n(.*?)[.,]? \\tag\{([\d.]+)\}\n\$\$$", TEXT, re.MULTILINE)
EQUATIONS = {number: latex for latex, number in NUMBERED}

FUNCTIONS = {"\\sin": math.sin, "\\cos": math.cos, "\\tan": math.tan, "\\exp": math.exp, "\\min": min, "\\max": max}
TOKEN = re.compile(r"\d+(?:\.\d+)?|(?:\\[A-Za-z]+|[A-Za-z])'?(?:_(?:\w|\{\w+\}))?|\S")


class Printed:
    """The value of an expression in LaTeX, in which a product needs no sign."""

    def __init__(self, latex, symbols):
        self.tokens = [*TOKEN.findall(re.sub(r"\\left|\\right|\\[,;]", " ", latex)), "end"]
        self.symbols = symbols
        self.value = self.sum()
        assert self.tokens == ["end"], latex

    def sum(self):
        value = 0 if self.tokens[0] == "-" else self.product()
        while self.tokens[0] in ("+", "-"):
            value += {"+": 1, "-": -1}[self.tokens.pop(0)] * self.product()
        return value

    def product(self):
        value = self.power()
        while self.tokens[0] not in ("+", "-", ")", "}", ",", "end"):
            divides = self.tokens[0] == "/" and self.tokens.pop(0)
            value = value / self.power() if divides else value * self.power()
        return value

    def power(self):
        value = self.atom()
        return value ** self.atom() if self.tokens[0] == "^" and self.tokens.pop(0) else value

    def atom(self):
        token = self.tokens.pop(0)
        if token in ("(", "{"):
            values = [self.sum()]
            while self.tokens.pop(0) == ",":
                values.append(self.sum())
            return values if len(values) > 1 else values[0]
        if token in ("\\frac", "\\tfrac"):
            return self.atom() / self.atom()
        if token == "\\sqrt":
            return math.sqrt(self.atom())
        if token in FUNCTIONS:
            return FUNCTIONS[token](self.atom())
        return float(token) if token[0].isdigit() else self.symbols[plain(token)]


def plain(symbol):
    return re.sub(r"[\\{}\s]", "", symbol).replace("'", "p").replace("lambda", "lam")


def printed(*numbers, **symbols):
    """Evaluate the equations in turn, and return all symbols. A prime is written p, so N′ is Np."""
    symbols["pi"] = math.pi
    for number in numbers:
        for equation in EQUATIONS[number].split(", \\qquad"):
            symbol, expression = equation.split("=")
            symbols[plain(symbol)] = Printed(expression, symbols).value
    return symbols


def test_printed_equations_are_read_as_a_reader_would():
    latex = r"-\tfrac{1}{2}\, \gamma'_w\, h^2 + \min\left(3, 2\, h / 8\right) \cos\omega - \sqrt{h + 5}\,(h - 1)"
    assert Printed(latex, {"gammap_w": 3, "h": 4, "omega": math.pi}).value == approx(-24 - 1 - 9)


# Each module, and the heading of its section.
SECTIONS = {"point_loads": "Point loads", "bond": "Bonded contact", "finite_elements": "The elastic section"}
MODULES = [
    path.stem
    for folder in ("loads", "failure_modes")
    for path in sorted((ROOT / "pmcd_ot" / "dam" / folder).glob("[a-z]*.py"))
]


@pytest.mark.parametrize("module", MODULES)
def test_every_load_and_failure_mode_has_its_equation_clause_and_figure(module):
    heading = SECTIONS.get(module, module.replace("_", " ").capitalize()).replace("Self weight", "Self-weight")
    pages = "\n".join(PAGES[name] for name in ("loads.md", "uplift.md", "failure-modes.md", "finite-elements.md"))
    section = re.search(rf"^(##?) {heading}\n(.*?)(?=^\1 |^# |\Z)", pages, re.MULTILINE | re.DOTALL)[2]
    assert re.match(r"\n\*(Model code: .*\bP?I+[:.-]|Extension, .*(cite|I:))", section)
    assert "\\tag{" in section
    assert f"](figures/{module.replace('_', '-')}.svg)" in section


def test_equations_are_numbered_in_order_and_references_to_them_exist():
    assert len(NUMBERED) == len(EQUATIONS) == TEXT.count("\n$$\n") // 2
    for text in PAGES.values():
        numbers = re.findall(r"\\tag\{\d+\.(\d+)\}", text)
        assert numbers == [str(count + 1) for count in range(len(numbers))]
    assert set(re.findall(r"eq\.\s\((\d+\.\d+)\)", TEXT)) <= EQUATIONS.keys()


def test_every_symbol_of_the_mechanics_is_in_the_nomenclature():
    listed = {plain(token) for token in TOKEN.findall(" ".join(re.findall(r"\$(.*?)\$", PAGES["nomenclature.md"])))}
    used = " ".join(
        latex for number, latex in EQUATIONS.items() if number[0] in "1234" and number not in ("2.5", "3.9")
    )
    signs = {"frac", "tfrac", "sqrt", "left", "right", "qquad", "le", "pi", *map(plain, FUNCTIONS)}
    symbols = {plain(token) for token in TOKEN.findall(used) if token.lstrip("\\")[:1].isalpha()}
    assert symbols - signs - listed == set()


def test_every_figure_is_shown_and_every_shown_figure_is_drawn(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "docs")
    from figures.gallery import FIGURES

    assert set(re.findall(r"\]\(figures/([\w-]+)\.svg\)", TEXT)) == FIGURES.keys()


# A section 7 m wide, with a battered upstream face and a base that rises towards the toe.
SECTION = [[10, 100], [27, 102], [16, 117], [16, 120], [12, 120], [12, 110]]
GEOMETRY = {"b": 7, "x_t": 27, "z_t": 102, "z_h": 100, "L": math.hypot(17, 2), "B": 17, "omega": math.atan2(2, 17)}
WATER = {"gamma_w": 9.81, "z_w": 118, "h_w": 18, "h_d": 3}
BOLTS = {"count": 4, "diameter": 32, "hole_diameter": 60, "x": 12, "inclination": 10, "characteristic_strength": 500}
BOLTS |= {"length_in_rock": 4, "length_in_concrete": 1.5, "rock_bond": 1.0, "steel_bond": 1.2, "intact_fraction": 0.75}
FILL = {"side": "upstream", "level": 107, "unit_weight": 19, "saturated_unit_weight": 21, "tan_friction": 0.6}
CONSTANTS = {
    "concrete_unit_weight": 24,
    "uplift_force_factor": 1.1,
    "uplift_moment_factor": 0.95,
    "tan_basic_friction": 0.72,
    "tan_dilation": 0.2,
}


def case_of(monolith=None, variables=None, water=None, **keys):
    return pmcd_ot.load_case(
        {
            "format": 1,
            "consequence_class": "C",
            "water": water or {"retention_level": 118, "tailwater_level": 105},
            "monoliths": [{"section": SECTION, "width": 7, "contact": "blasted"} | (monolith or {})],
            "variables": CONSTANTS | (variables or {}),
            "situations": [1],
        }
        | keys
    )


def loads_of(case):
    return {load.name: (load.horizontal, load.vertical, load.moment) for load in pmcd_ot.forces(case)[0].loads}


def g_of(case, limit_state):
    problem = pmcd_ot.problem(case, limit_state)
    return float(problem.g(problem.model.means))


def polygon(*corners):
    """The area and the centroid, by the shoelace formula."""
    sides = [(a, b, a[0] * b[1] - b[0] * a[1]) for a, b in zip(corners, [*corners[1:], corners[0]], strict=True)]
    twice = sum(cross for *_, cross in sides)
    return abs(twice) / 2, *(sum((a[k] + b[k]) * cross for a, b, cross in sides) / (3 * twice) for k in (0, 1))


def force(horizontal=0.0, vertical=0.0, x=0.0, z=0.0):
    return horizontal, vertical, printed("1.1", H_j=horizontal, V_j=vertical, x_j=x, z_j=z, **GEOMETRY)["M_j"]


def weight_and_water():
    (area, x_g, z_g), (a_w, x_w, _) = polygon(*SECTION), polygon((10, 100), (12, 110), (12, 118), (10, 118))
    a_d, x_d, _ = polygon((27, 102), (27, 105), (27 - 3 * 11 / 15, 105))
    hand = printed("2.1", "2.2", "2.3", gamma_c=24, A_G=area, A_w=a_w, A_d=a_d, **GEOMETRY, **WATER)
    return {
        "self-weight": force(0, hand["G"], x_g, z_g),
        "head water, horizontal": force(hand["H_w"], z=100 + 18 / 3),
        "head water, vertical": force(0, hand["V_w"], x_w),
        "tailwater, horizontal": force(hand["H_d"], z=102 + 3 / 3),
        "tailwater, vertical": force(0, hand["V_d"], x_d),
    }


def resultants(loads):
    """The sums on the uncracked base, from the printed equations alone."""
    sums = dict(zip(("H", "V", "M_0"), map(sum, zip(*loads.values(), strict=True)), strict=True))
    uplift = {"p_w": 9.81 * 18, "p_d": 9.81 * 3, "C": 1.1, "C_m": 0.95, "U_c": 0, "U_cm": 0}
    return printed("3.2", "3.3", "1.2", "1.3", **sums, **uplift, **GEOMETRY)


def bolts():
    """The variables of a row of bolts, and its part in the resultants."""
    variables = {"rock_unit_weight": 26, "bolt_yield_strength": 520, "concrete_tensile_strength": 2.2}
    rock = {"kappa": 1, "r_b": 4 * math.tan(math.radians(30)), "gammap_r": 26 - 9.81, "c_r": 0, "s_b": 7 / 4}
    steel = {"d": 0.032, "d_h": 0.06, "l_r": 4, "l_k": 1.5, "tau_r": 1000, "tau_s": 1200, "f_y": 520e3, "f_t": 2200}
    hand = printed("2.10", "2.11", "2.12", n_b=4, eta=0.75, **rock, **steel)
    pull = printed("2.9", P_0=hand["F_b"], Delta_P=0, theta=math.radians(10))
    horizontal, vertical, moment = force(pull["H_P"], pull["V_P"], 12, 100 + 2 * 2 / 17)
    on_base = printed("1.2", H=horizontal, V=vertical, U=0, **GEOMETRY)
    return variables, hand, {"N_b": on_base["Np"], "T_b": on_base["T"], "M_b": moment}


def test_weight_water_and_the_resultants_follow_the_printed_equations():
    case, expected = case_of(), weight_and_water()
    found, forces, hand = loads_of(case), pmcd_ot.forces(case)[0], resultants(expected)
    for name, load in expected.items():
        assert found[name] == approx(load), name
    assert forces.crack_length == 0
    sums = forces.uplift, forces.vertical, forces.horizontal, forces.moment, forces.resultant_from_toe
    assert sums == approx(tuple(hand[symbol] for symbol in ("U", "Np", "T", "M", "e")))
    contact = {"A": 7 * hand["L"], "s_A": hand["L"] / 2, "J": 7 * hand["L"] ** 3 / 12}
    stresses = [printed("3.1", s=s, **contact, **hand)["sigma"] for s in (0, hand["L"])]
    assert [forces.heel_stress, forces.toe_stress] == approx(stresses)


def test_ice_silt_anchors_and_point_loads_follow_the_printed_equations():
    monolith = {
        "silt": {"level": 106, "submerged_unit_weight": 8, "coefficient": 0.4},
        "anchors": [{"force": 2000, "x": 15, "z": 119, "inclination": 12}],
        "point_loads": [{"x": 14, "z": 120, "horizontal": 30, "vertical": 200}],
    }
    found = loads_of(case_of(monolith, {"ice_load": 90}, ice={"thickness": 0.9}))
    ice = printed("2.4", I=90, h_I=0.9, **GEOMETRY, **WATER)
    assert found["ice"] == approx(force(ice["H_I"], z=ice["z_I"]))
    area, x, _ = polygon((10, 100), (11.2, 106), (10, 106))
    silt = printed("2.8", K_s=0.4, gammap_s=8, h_s=6, A_s=area, **GEOMETRY)
    assert found["silt"] == approx(force(silt["H_s"], silt["V_s"], x, 100 + 6 / 3))
    anchor = printed("2.9", P_0=2000, Delta_P=200, theta=math.radians(12))
    assert found["anchor"] == approx(force(anchor["H_P"], anchor["V_P"], 15, 119))
    assert found["load"] == approx((30, 200, printed("2.13", H_p=30, V_p=200, x_p=14, z_p=120, **GEOMETRY)["M_p"]))


def test_backfill_follows_the_printed_equations():
    found = loads_of(case_of({"backfill": [FILL | {"side": "downstream", "level": 109, "surcharge": 12, "slope": 15}]}))
    soil = {"phi_f": math.atan(0.6), "epsilon": math.radians(15), "gamma_f": 19, "gammap_f": 21 - 9.81}
    assert found["fill (downstream)"][0] == approx(-printed("2.7", "2.6", q=12, h_f=7, hp_f=3, b=7, **soil)["H_f"])


def test_the_earthquake_follows_the_printed_equations():
    shaking = {"horizontal": 0.12, "vertical": 0.05, "return_period": 1000}
    found = loads_of(case_of({"backfill": [FILL]}, earthquake=shaking, situations=["earthquake"]))
    area, x, z = polygon(*SECTION)
    hand = printed("2.14", "2.15", "2.16", k_h=0.12, k_v=0.05, G=24 * 7 * area, gamma_f=19, h_f=7, b=7, **WATER)
    assert found["earthquake, inertia"] == approx(force(hand["H_E"], hand["V_E"], x, z))
    assert found["earthquake, water"] == approx(force(hand["H_Ew"], z=100 + 0.4 * 18))
    assert found["earthquake, fill"] == approx(force(hand["H_Ef"], z=100 + 0.63 * 7))


def test_the_five_capacities_of_a_bolt_follow_the_printed_equations():
    variables, hand, _ = bolts()
    case = case_of({"bolts": [BOLTS]}, variables, limit_states=["sliding"])
    terms = pmcd_ot.assess(case, method="taylor").results[0].terms_at_mean
    capacities = [value for name, value in terms.items() if name.startswith("one bolt")]
    assert capacities == approx([hand[f"R_{mode}"] for mode in range(1, 6)])


AGEING = {"initial": 0.3, "rate": 0.01, "years": 40, "level_slope": 0.02, "scatter": 0.05}


@pytest.mark.parametrize(
    "rule", [{"residual": 0.3}, {"efficiency": 0.6}, {"ageing": AGEING}], ids=lambda r: next(iter(r))
)
def test_the_pressure_at_the_drains_follows_the_printed_equations(rule):
    diagram = pmcd_ot.forces(case_of({"drains": {"distance": 4, "monitored": True} | rule}))[0].uplift_diagram[0]
    level = 100 + 4 * math.sin(GEOMETRY["omega"])
    hand = {"p_w": 9.81 * (118 - level), "p_d": 9.81 * (105 - level), "u_0": 9.81 * (18 - 15 * 4 / GEOMETRY["L"])}
    ageing = {"k_0": 0.3, "rho_D": 0.01, "t_D": 40, "m_D": 0.02, "xi": 0.05, "z_w": 118, "z_c": 120}
    efficiency = rule.get("efficiency", 1 - printed("3.6", **ageing)["1-E_d"])
    expected = printed("3.4" if "residual" in rule else "3.5", r=0.3, E_d=efficiency, **hand)["u_D"]
    assert diagram[1] == approx((4, expected))


def test_the_crack_follows_the_printed_equations():
    push = {"point_loads": [{"x": 14, "z": 120, "horizontal": 4200}]}
    sloping = pmcd_ot.forces(case_of(push))[0]
    assert 1 < sloping.crack_length < 15
    assert sloping.moment == approx(
        printed("3.7", Np=sloping.vertical, e_k=(GEOMETRY["L"] - sloping.crack_length) / 3)["M"]
    )

    section = [[10, 100], [27, 100], *SECTION[2:]]
    factors = {"uplift_force_factor": 1, "uplift_moment_factor": 1}
    level = pmcd_ot.forces(case_of(push | {"section": section}, factors, {"retention_level": 118}))[0]
    others = [load for load in level.loads if load.name != "uplift"]
    sums = {"V": sum(load.vertical for load in others), "M_0": sum(load.moment for load in others)}
    assert 1 < level.crack_length == approx(printed("3.8", L=17, b=7, p_w=9.81 * 18, **sums)["l_c"])


@pytest.mark.parametrize("cohesion", [10, 500], ids=["friction holds more", "the bond holds more"])
def test_the_failure_modes_of_the_base_follow_the_printed_equations(cohesion):
    variables, _, of_bolts = bolts()
    monolith = {"bolts": [BOLTS], "bond": {"cohesion": cohesion, "tan_internal_friction": 0.9, "share": 0.6}}
    modes = ["sliding", "overturning", "heel_stress", "eccentricity", "shear"]
    case = case_of(monolith, variables | {"concrete_strength": 25, "rock_strength": 4}, limit_states=modes)
    hand, area = resultants(weight_and_water()) | of_bolts, 7 * GEOMETRY["L"]
    hand |= {"phi_b": math.atan(0.72), "i": math.atan(0.2), "phi_i": math.atan(0.9), "c": cohesion, "lam": 0.6}
    hand |= {"A": area, "A_c": area, "s": 0, "s_A": hand["L"] / 2, "J": area * hand["L"] ** 2 / 12}
    hand |= {"W": hand["J"] / hand["s_A"], "f_c": 25e3, "f_r": 4e3}
    sliding = printed("4.1", "4.2", **hand)
    assert (sliding["g_B"] > sliding["g_U"]) == (cohesion == 500)
    equations = ("4.1", "4.2", "4.3"), ("4.4", "4.5"), ("3.1", "4.6"), ("4.13",), ("4.14",)
    for mode, numbers in zip(modes, equations, strict=True):
        assert g_of(case, mode) == approx(printed(*numbers, **hand)["g"]), mode


def test_the_rock_joint_follows_the_printed_equations():
    joint = {"depth": 3, "friction_angle": 34, "dilation_angle": 6}
    case = case_of({"rock_joint": joint}, {"rock_unit_weight": 26, "joint_uplift_factor": 1.05})
    rock = {"gamma_r": 26, "gammap_r": 26 - 9.81, "gamma_w": 9.81, "C_J": 1.05, "d_1": 3, "d_2": 5, "h_1": 21, "h_2": 8}
    angles = {"phi_J": math.radians(34), "i_J": math.radians(6), "psi": math.radians(45 - 34 / 2)}
    hand = printed("4.7", "4.8", "4.9", "4.10", **resultants(weight_and_water()), **rock, **angles)
    assert g_of(case, "rock_joint") == approx(hand["g"])


def test_the_flood_follows_the_printed_equations():
    flood = {"q100": 500, "spillways": [{"level": 113, "width": 30}]}
    record = pmcd_ot.assess(case_of(flood=flood, limit_states=["sliding"]), method="taylor").flood
    discharge = printed("5.3", mu=0.6, b_o=30, g_0=9.81, h_o=5)["Q_o"]
    assert record.levels[0].discharge == approx(discharge)
    assert record.probability == approx(printed("5.2", y=discharge, Q_100=500)["P(Q>y)"])


def test_every_variable_of_the_nomenclature_can_be_overridden_in_a_real_case():
    section = PAGES["nomenclature.md"].partition("## Variables")[2].partition("\n## ")[0]
    wanted = set(re.findall(r"`(\w+)`", section)) - {"variables", "name"}
    point = {"point_loads": [{"x": 14, "z": 120, "horizontal": 30, "vertical": 200}]}
    anchor, worn = {"force": 900, "x": 15, "z": 119}, {"rate": 0.001}
    first = point | {
        "anchors": [anchor | {"loss_over_time": worn}],
        "backfill": [FILL],
        "bolts": [BOLTS | {"corrosion": worn}],
        "bond": {"cohesion": 300, "tan_internal_friction": 1.0},
        "drains": {"distance": 4, "monitored": True},
        "grout_curtain": {"distance": 2, "monitored": True},
        "lift_joints": [{"level": 112, "cohesion": 300}],
        "rock_joint": {"depth": 3, "friction_angle": 34, "cohesion": 50},
        "silt": {"level": 104, "submerged_unit_weight": 8, "coefficient": 0.4},
        "tolerances": {},
    }
    second = {
        "anchors": [anchor | {"immediate_loss": 0.05, "long_term_loss": 0.05}, anchor],
        "backfill": [FILL | {"k0": 0.5}],
        "drains": {"distance": 4, "monitored": True, "efficiency": 0.5},
        "friction_angle": 45,
    }
    third = {
        "drains": {"distance": 4, "monitored": True, "ageing": AGEING},
        "finite_elements": {"foundation_stiffness": 1e6, "element_size": 4},
    }
    keys = {
        "ice": {"region": "svealand"},
        "flood": {"q100": 500, "spillways": [{"level": 113, "width": 30}]},
        "earthquake": {"horizontal": 0.1, "return_period": 1000},
        "situations": [4.2, {"name": "event", "water_level": 117, "tailwater_level": 104, "occurrence": 0.1} | point],
    }
    for monolith, modes in (
        (first, ["overturning", "rock_joint", "sliding"]),
        (second, ["sliding"]),
        (third, ["sliding"]),
    ):
        variables = pmcd_ot.assess(case_of(monolith, limit_states=modes, **keys), method="taylor").variables
        means = {variable.name: variable.mean for variable in variables if variable.name in wanted}
        case_of(monolith, means, **keys)
        wanted -= means.keys()
    assert wanted == set()


def test_a_single_anchor_has_no_number():
    with pytest.raises(pmcd_ot.InputError, match="anchor_1_force"):
        case_of({"anchors": [{"force": 900, "x": 15}]}, {"anchor_1_force": 1000})
