"""Sections, and where things lie in them."""

from pmcd_ot.notices.notice import Code

MONOLITH_TOO_LARGE = Code(
    "monolith-too-large",
    "doubtful",
    "The monolith is implausibly large. Check its {name}; lengths are in metres.",
    "Give the corners and the widths in m. For a drawing, check its unit.",
)
WATER_ABOVE_CREST = Code(
    "water-above-crest",
    "warning",
    "Over {width:g} m of the width, neither concrete nor a gate reaches the retention level. The top is at {top:g} m "
    "there.",
    "Check both levels. If a gate holds the water, add it under `gates` or check its `width` and `top_level`. "
    "Otherwise its load is missing.",
)
BASE_ABOVE_WATER = Code(
    "base-above-water",
    "warning",
    "The heel lies at {level:g} m, which is not below the retention level. Only higher water loads this monolith.",
    "Acknowledge this code for an end monolith on high rock. Otherwise check that all monoliths have the same datum.",
)
X_OUTSIDE_SECTION = Code(
    "x-outside-section",
    "doubtful",
    "The x of {thing} lies outside the section; x is a coordinate, not a lever arm.",
    "Give x in the coordinates of the section's corners.",
)
LEVEL_BELOW_BASE = Code(
    "level-below-base",
    "doubtful",
    "The key {name} gives a level below the base. It takes a level, not a height.",
    "Give the level in the coordinates of the section's corners.",
)
LEVEL_ABOVE_MONOLITH = Code(
    "level-above-monolith",
    "doubtful",
    "The key {name} gives the level {level:g} m, far above the top of the monolith at {top:g} m.",
    "Give the level in the coordinates of the section's corners.",
)
SOIL_ABOVE_MONOLITH = Code(
    "soil-above-monolith",
    "doubtful",
    "The key {name} gives the level {level:g} m, above the top of the monolith at {top:g} m. The soil above the top "
    "weighs on the soil below.",
    "Give the level of the soil at this monolith, in the coordinates of the section's corners.",
)
GATE_WITHOUT_HEIGHT = Code(
    "gate-without-height",
    "doubtful",
    "The key {name} gives {top:g} m, which is not above the gate's sill at {sill:g} m. The gate holds no water.",
    "Give `top_level` and `sill_level` as levels, in the coordinates of the section's corners.",
)
SILL_OFF_DRAWING = Code(
    "sill-off-drawing",
    "doubtful",
    "The key {name} gives {level:g} m, but {width:g} m of the gate stands on concrete that is drawn up to {drawn:g} m. "
    "The drawing is used there.",
    "A gate stands on any concrete that is lower than its top. Check the drawing, `top_level` and `sill_level`.",
)
VOLUME_OUT_OF_SCALE = Code(
    "volume-out-of-scale",
    "doubtful",
    "The key {name} gives {volume:g} m³, but all the drawn concrete has {drawn:.3g} m³. Check the unit, and the "
    "monolith's width.",
    "Give the volume in m³ that this monolith carries, and not a weight.",
)
NEARLY_HORIZONTAL = Code(
    "nearly-horizontal",
    "doubtful",
    "The key {name} gives {inclination:g}°, which is nearer to the horizontal. The angle is counted from the vertical.",
    "Give 0 for a vertical anchor or bolt.",
)
FILL_BELOW_MONOLITH = Code(
    "fill-below-monolith",
    "assumption",
    "The level {name} lies below the base of this monolith, though not below that of the deepest one.",
    "This is ordinary for an abutment. If the soil does lie against this monolith, give its level there.",
)
BODY_APART = Code(
    "body-apart",
    "doubtful",
    "{body} stands apart from the monolith, and is left out. Check its coordinates.",
    "Draw the body so that it touches the rest, or give it by its `volume` and `centroid`.",
)
BODY_WIDTH_ADJUSTED = Code(
    "body-width-adjusted",
    "warning",
    "{body} is {drawn:g} m wide, beside another of {width:g} m. The gap is closed.",
    "Give both the same width if they are meant to be flush.",
)
BODY_WITHIN_OTHERS = Code(
    "body-within-others",
    "unused",
    "{body} lies wholly within other bodies, and adds nothing. Give two equal pillars as one.",
    "Concrete that overlaps counts once. Give bodies that stand side by side as one, with the sum of their widths.",
)
BODY_OFF_BASE = Code(
    "body-off-base",
    "warning",
    "{body} has its underside drawn {gap:.2f} m {side} the base. The gap is closed: it is taken as flush.",
    "Check that the body stands on the rock, and draw its underside on the base.",
)
BODY_BELOW_BASE = Code(
    "body-below-base",
    "warning",
    "{body} has {area:.3g} m² below the stated base. They are left out; no key is credited.",
    "Check that `base` is the sliding plane that you mean.",
)
GAP_BETWEEN_BODIES = Code(
    "gap-between-bodies",
    "warning",
    "The bodies are drawn with a gap between them at ({x:.2f}, {z:.2f}). It is taken as closed.",
    "Let the outlines meet if the bodies are cast together. If they are not, assess them as two monoliths.",
)
CONCRETE_DETACHED = Code(
    "concrete-detached",
    "warning",
    "The concrete {width:g} m wide at x = {x:g} does not touch the rest, but is taken to be carried by it.",
    "Check its coordinates, and that the monolith does carry its weight.",
)
CONCRETE_HANGS = Code(
    "concrete-hangs",
    "warning",
    "The concrete {width:g} m wide at x = {x:g} ends at level {level:g}, with a gap to the base. It has water on its "
    "faces and under it, but no contact, and the opening below it carries no load.",
    "Draw it down to the base if it stands on the rock. If a gate closes the opening, add it under `gates`.",
)
CONCRETE_ON_OWN_ROCK = Code(
    "concrete-on-own-rock",
    "warning",
    "The concrete {width:g} m wide at x = {x:g} has a gap of {gap:.2f} m to the base. It is taken to stand on rock at "
    "its own level.",
    "Check that it does stand on rock there.",
)
UNDERSIDE_STEPPED = Code(
    "underside-stepped",
    "warning",
    "The underside is stepped or broken, and is taken to rest on rock from x = {heel:g} to {toe:g}. It has its water "
    "pressure as drawn. Moments and the crack are taken on a plane of {slope:+.1f}°. The monolith slides in the least "
    "favourable way that its facets allow, and no key or step is credited.",
    "Check in the report's drawing that the rock reaches that far. Give `base` to cut the section at a plane.",
)
UNDERSIDE_OFF_STATED_BASE = Code(
    "underside-off-stated-base",
    "warning",
    "The underside is stepped or broken, and is taken to rest on rock from x = {heel:g} to {toe:g}. It has its water "
    "pressure as drawn. Sliding is checked on the stated base, or on the facets where they are less favourable; no key "
    "is credited.",
    "Check in the report's drawing that the stated base is the weakest plane.",
)
_GALLERY = (
    "The opening from {start:.2f} to {end:.2f} m from the heel is taken as a gallery on the rock, without contact."
)
GALLERY_ON_ROCK = Code(
    "gallery-on-rock",
    "assumption",
    _GALLERY,
    "If the void has a floor of concrete, draw it above the base.",
)
NOTCH_AS_GALLERY = Code(
    "notch-as-gallery",
    "warning",
    _GALLERY,
    "If it is a gallery, give it under `voids`. If rock fills the notch, state `base`.",
)
OVERHANG = Code(
    "overhang",
    "warning",
    "The underside from x = {start:g} to {end:g} is taken as an overhang. If it rests on rock, give the key base.",
    "Check the heel and the toe in the report's drawing, and give them as `base` if they are wrong.",
)
_GIVE_WIDTH = "Forces are for the whole monolith, so give its `width`. If one metre of dam is meant, give `width: 1`."
FORCE_PER_MONOLITH = Code(
    "force-per-monolith",
    "doubtful",
    "The key {name} gives {force:.0f} kN on the default width of 1 m, which weighs about {weight:.0f} kN. If that is "
    "the force on a whole monolith, give its width; otherwise give `width: 1`.",
    _GIVE_WIDTH,
)
WIDTH_LEFT_OUT = Code(
    "width-left-out",
    "doubtful",
    "The key {name} acts on the default width of 1 m, although other monoliths state a width. If it is meant for a "
    "whole monolith, give its width; otherwise give `width: 1`.",
    _GIVE_WIDTH,
)
GATE_PER_MONOLITH = Code(
    "gate-per-monolith",
    "doubtful",
    "The key {name} gives {weight:g} kN for {width:g} m of gate on the default width of 1 m. If that is the weight of "
    "a whole gate, give the widths of the gate and the monolith; otherwise give `width: 1`.",
    _GIVE_WIDTH,
)
FORCE_OUT_OF_SCALE = Code(
    "force-out-of-scale",
    "doubtful",
    "The key {name} gives {force:g} kN on a monolith that weighs about {weight:.0f} kN. Check the unit; forces are in "
    "kN.",
    "Give the force on the whole monolith in kN, not in N or MN.",
)
GATE_TOO_HEAVY = Code(
    "gate-too-heavy",
    "doubtful",
    "The key {name} gives {weight:g} kN for a gate of {area:.3g} m². Check the unit; a weight is in kN.",
    "Give the weight in kN, not in kg or N.",
)
