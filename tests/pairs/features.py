"""The trials of a dam's features that are no parts."""

from pmcd_ot.dam.trial import (
    LESS_TO_SCATTER,
    MORE_TO_SHAKE,
    ON_TWO_FACETS,
    TAILWATER,
    Exemption,
    Modes,
    Trial,
    Twin,
    either_way,
    harms,
    helps,
)


def _gallery(dam, size):
    x, z = dam.x(0.2), dam.z(0.12)
    side = size * dam.length
    return {"section": [[x, z], [x + side, z], [x + side, z + side], [x, z + side]], "width": 0.7 * dam.width}


def _buttress(dam):
    plate = [dam.on_base(0), dam.on_base(0.15), dam.on_crest(0.6), dam.on_crest(0)]
    pillar = [*dam.underside(0.15, 1), dam.on_crest(1), dam.on_crest(0.6)]
    return {"type": "buttress", "section": plate, "bodies": [{"section": pillar, "width": 0.45 * dam.width}]}


def _flood(dam):
    spillway = {"level": dam.retention_level - 3, "width": 12.0, "count": 2, "availability": 0.7}
    flood = {"q100": 200.0, "spillways": [spillway], "crests": [{"level": dam.z(1), "length": 100.0}]}
    return {"flood": flood, "situations": [{"name": "4.2"}]}


def _flood_with_tailwater(dam):
    flood = {"q100": 200.0, "spillways": [{"level": dam.retention_level - 2.5, "width": 24.0}]}
    rating = [[0, dam.z(0.1)], [2000, dam.z(0.25)]]
    return {"flood": flood, "water": {"tailwater_rating": rating}, "situations": [{"name": "4.2"}]}


def _trench(dam):
    """The rock steps down in the middle of the base, and up again."""
    start, end = dam.on_base(0.45), dam.on_base(0.7)
    trench = [[x, z - 0.05 * dam.height] for x, z in (start, end)]
    return {"section": [dam.on_base(0), start, *trench, end, dam.on_base(1), dam.on_crest(1), dam.on_crest(0)]}


def _gate(dam):
    x, _ = dam.on_crest(0.5)
    gate = {"width": 0.3 * dam.width, "x": x, "sill_level": dam.z(0.6), "top_level": dam.z(0.97), "stop_log_x": x - 0.5}
    return {"gates": [gate | {"weight": 0.02 * dam.thrust}], "situations": [{"name": "2"}]}


def _gate_in_flood(dam, in_flood="either", **situation):
    x, _ = dam.on_crest(0.3)
    gate = {"width": 0.2 * dam.width, "x": x, "sill_level": dam.z(0.5), "top_level": dam.z(0.97), "in_flood": in_flood}
    # Left to itself, the probability of situation 4.1 falls as the floods grow.
    return {"gates": [gate], "situations": [{"name": "4.1", "occurrence": 0.9, **situation}]}


ANOTHER_JOINT = Exemption("another joint", "A joint at another level is another limit state.", Modes.JOINTS)
CRACK_PAST_RELIEF = Exemption(
    "a crack that reaches the drains",
    "Drains and a curtain lose their effect at once when the crack reaches them (II:5.1.8).",
    beside=(
        "drains",
        "efficient drains",
        "ageing drains",
        "drains with an outlet",
        "drained lift joint",
        "drained rock joint",
        "grout curtain",
    ),
    jumps=True,
)
THICK_PILLAR = Exemption(
    "a thick pillar",
    "From a thickness of 2 m, a pillar has uplift under it (II:5.1.6), and the more the thicker it is.",
    Modes.ALL,
    where=lambda statics: any(path.spread for path in statics.monolith.seepage.paths),
    jumps=True,
)
MEAN_FLOOD = Exemption(
    "the mean flood",
    "Where small floods become commoner, the mean rise falls, and with it the crack at the means.",
    Modes.CONTACT | Modes.JOINTS,
    beside=("crack at the means",),
)

TRIALS = (
    Trial(
        "lift joint",
        lambda dam: {
            "lift_joints": [{"level": dam.z(0.4), "tan_friction": {"mean": 0.9, "sd": 0.08}, "cohesion": 40.0}]
        },
        {
            "lift_joints.level": either_way(ANOTHER_JOINT),
            "lift_joints.tan_friction": helps(Modes.JOINT_SLIDING),
            "lift_joints.cohesion": helps(Modes.JOINT_SLIDING),
        },
        twins=(Twin("a lift joint leaves the base alone", lambda dam: {"lift_joints": [{"level": dam.z(0.4)}]}),),
    ),
    Trial(
        "gate",
        _gate,
        {
            "gates.width": harms(Modes.ALL),
            "gates.weight": helps(Modes.ALL, ON_TWO_FACETS),
            "gates.sill_level": helps(Modes.ALL),
        },
    ),
    Trial(
        "gate in a flood",
        _gate_in_flood,
        {"gates.in_flood": helps(Modes.ALL, to="open")},
        twins=(
            Twin(
                "situation 4 leaves the state to each gate",
                lambda dam: _gate_in_flood(dam, "open"),
                lambda dam: _gate_in_flood(dam, "open", gates="either"),
            ),
        ),
    ),
    Trial(
        "flood",
        _flood,
        {
            "flood.q100": harms(Modes.ALL | Modes.OCCURRENCE),
            "flood.spillways.width": helps(Modes.ALL | Modes.OCCURRENCE),
            "flood.spillways.availability": helps(Modes.ALL | Modes.OCCURRENCE),
            "flood.crests.length": helps(Modes.ALL),
        },
        but=(MEAN_FLOOD,),
    ),
    Trial(
        "flood with tailwater",
        _flood_with_tailwater,
        {"flood.q100": harms(Modes.ALL | Modes.OCCURRENCE, TAILWATER)},
        but=(MEAN_FLOOD,),
    ),
    Trial("trench in the base", _trench, refused_with=("elastic section",)),
    Trial("buttress", _buttress, {"bodies.width": helps(Modes.ALL, MORE_TO_SHAKE, THICK_PILLAR)}),
    Trial(
        "void",
        lambda dam: {"voids": [_gallery(dam, 0.1)]},
        {"voids.width": harms(Modes.FOUNDATION, MORE_TO_SHAKE)},
        twins=(Twin("a void of next to no size", lambda dam: {"voids": [_gallery(dam, 3e-4)]}),),
    ),
    Trial("rising base", reshaped={"rise": 0.07}),
    Trial("falling base", reshaped={"rise": -0.07}),
    Trial("faceted base", reshaped={"rise": -0.2, "tread": 0.45}, refused_with=("elastic section",)),
    Trial(
        "fixed crack",
        lambda dam: {"crack": 0.2 * dam.length},
        {"crack": harms(Modes.ALL, LESS_TO_SCATTER)},
        but=(CRACK_PAST_RELIEF,),
        twins=(Twin("a crack of next to no length", lambda dam: {"crack": 1e-6}, lambda dam: {"crack": 0.0}),),
    ),
    Trial("crack at the means", lambda dam: {"crack": "at_mean"}, but=(LESS_TO_SCATTER, CRACK_PAST_RELIEF)),
)
