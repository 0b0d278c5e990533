"""Loads: water, ice, soil, anchors, bolts and earthquakes."""

from pmcd_ot.notices.notice import Code

NO_TAILWATER = Code(
    "no-tailwater",
    "assumption",
    "The tailwater level is below the base, so there is no tailwater.",
    "This is ordinary for an abutment. Check the monolith's levels if it does stand in the river.",
)
NO_TAILWATER_ANYWHERE = Code(
    "no-tailwater-anywhere",
    "doubtful",
    "The key {name} gives a level below the base, so there is no tailwater. It is a level, not a depth.",
    "The tailwater reaches no monolith. Give `tailwater_level` as a level, not a depth, or leave it out.",
)
TAILWATER_ABOVE_RESERVOIR = Code(
    "tailwater-above-reservoir",
    "doubtful",
    "In {situations} the key {name} gives {level:g} m, which is above the reservoir at {reservoir:g} m. Check that the "
    "two levels are not swapped.",
    "Acknowledge this code if the water is meant to push the dam upstream.",
)
OWN_TAILWATER_BELOW_BASE = Code(
    "own-tailwater-below-base",
    "assumption",
    "The monolith's own tailwater_level, {level:g} m, is below its base, so it normally has no tailwater.",
    "This is ordinary for a monolith that the river does not reach. The key is a level, not a depth.",
    decisive=True,
)
OWN_TAILWATER_REPLACED = Code(
    "own-tailwater-replaced",
    "assumption",
    "In {situations} the situation's tailwater_level replaces the monolith's own.",
    "A situation's level holds for all monoliths. Leave it out if each keeps its own level.",
)
TAILWATER_TAKEN = Code(
    "tailwater-taken",
    "assumption",
    "In {situations} the water is above the retention level, but the tailwater stays at its usual level, {level:g} m.",
    "Give the situation its own `tailwater_level` if a flood raises the tailwater, since that adds uplift. The key "
    "`tailwater_rating` follows only the floods of situation 4.",
    decisive=True,
)
NO_TAILWATER_TAKEN = Code(
    "no-tailwater-taken",
    "assumption",
    "In {situations} the water is above the retention level, but there is no tailwater.",
    "Give the situation its own `tailwater_level` if a flood brings tailwater, since that adds uplift. The key "
    "`tailwater_rating` follows only the floods of situation 4.",
    decisive=True,
)
TAILWATER_DOES_NOT_RISE = Code(
    "tailwater-does-not-rise",
    "assumption",
    "The tailwater does not rise with the flood: the key tailwater_rating is not given.",
    "Give `water.tailwater_rating` if a flood raises the tailwater, since that adds uplift.",
)
NO_DESIGN_FLOOD = Code(
    "no-design-flood",
    "assumption",
    "Eq. PII.3-4 is not verified against a design flood: none is given.",
    "Give `flood.design_flood`, so that the distribution of the floods can be checked.",
)
WATER_BELOW_DAM = Code(
    "water-below-dam",
    "doubtful",
    "In {situations} the water level is below the base: the reservoir is empty.",
    "Give `water_level` as a level, not a depth. Acknowledge this code if an empty reservoir is meant.",
)
WATER_BELOW_MONOLITH = Code(
    "water-below-monolith",
    "assumption",
    "In {situations} the water level is below the base of this monolith, though not below that of the deepest one.",
    "This is ordinary for an abutment when the reservoir is low. Check the level otherwise.",
)
UNUSED_TAILWATER_RATING = Code(
    "unused-tailwater-rating",
    "unused",
    "The key {name} has no effect on β: it holds only in situation 4, which is not assessed or has its own "
    "tailwater_level.",
    "Add situation 4 to `situations`. Give any other situation with high tailwater its own `tailwater_level`.",
)
UNUSED_TAILWATER_LEVEL = Code(
    "unused-tailwater-level",
    "unused",
    "The key {name} has no effect: every situation has its own tailwater_level.",
    "Leave out either this level or those of the situations.",
)
UNUSED_CASE_TAILWATER = Code(
    "unused-case-tailwater",
    "unused",
    "The key {name} has no effect: every monolith has its own tailwater_level.",
    "Leave out either the case's level or those of the monoliths.",
)
UNUSED_STOP_LOGS = Code(
    "unused-stop-logs",
    "unused",
    "The key {name} has no effect: the stop logs are in place only in situations 2 and 3, which are not assessed.",
    "Add situations 2 and 3 to `situations`.",
)

CONCRETE_REPLACED = Code(
    "concrete-replaced",
    "warning",
    "The monolith's own key concrete replaces the whole of the case's, so the case's {name} of {value:g} does not hold "
    "for it. The default is used.",
    "Repeat the value under the monolith's `concrete`. For a table of monoliths, give it in the typical monolith.",
)

NO_ICE = Code(
    "no-ice",
    "assumption",
    "There is no ice load.",
    "Give `ice` with its region or thickness if the reservoir freezes. Ice often governs a low dam.",
    decisive=True,
)
ICE_LOAD_CUT_OFF = Code(
    "ice-load-cut-off",
    "warning",
    "The variable {name} cuts off {share:.0%} of the ice load's distribution; raise it if that is not meant.",
    "A greater `ice_load` keeps the upper limit of the model code's ice. Override the limit too.",
)
ICE_AT_OTHER_LEVEL = Code(
    "ice-at-other-level",
    "departure",
    "In {situations} the case combines ice with another level than the retention level.",
    "The model code has ice at the retention level only. Give `ice: false` in the situation if it has none.",
)
ICE_TORSION = Code(
    "ice-torsion",
    "assumption",
    "The torsion of one-sided ice adds to the shear on the base, by an elliptic interaction.",
    "You need not do anything. The model code gives no rule for the torsion.",
)
UNUSED_ICE_REDUCTION = Code(
    "unused-ice-reduction",
    "unused",
    "The key {name} has no effect: it applies only behind stop logs, in situations 2 and 3. These are not assessed, or "
    "have their own key ice.",
    "Give the gates their `stop_log_x`, and assess situations 2 and 3. If ice is kept off the dam all winter, leave "
    "out `ice`.",
)
UNUSED_ICE_SHARE = Code(
    "unused-ice-share",
    "unused",
    "The key {name} has no effect: it holds only for the ice of situation 7, which is not assessed.",
    "Add situation 7 to `situations`.",
)
UNUSED_ICE_DESIGN_LOAD = Code(
    "unused-ice-design-load",
    "unused",
    "The key {name} has no effect: it is the load of the deterministic checks, and the case lists no criteria.",
    "List `criteria`. To change the ice load that β is computed with, override the variable `ice_load`.",
)

UNUSED_FILL_FRICTION = Code(
    "unused-fill-friction",
    "unused",
    "The key {name} has no effect on the {side} side: the key k0 is used as given.",
    "Give either `k0` or `tan_friction`.",
)
UNUSED_SOIL = Code(
    "unused-soil",
    "unused",
    "The key {name} has no effect on the {side} side: the fill states both unit weights, and its friction or k0.",
    "Leave out `soil`, or those values that are to come from the catalogue.",
)
UNUSED_SATURATED_WEIGHT = Code(
    "unused-saturated-weight",
    "unused",
    "The key {name} has no effect on the downstream side: the case has no tailwater, and the fill no groundwater.",
    "Give `groundwater_level` or `water.tailwater_level` if water stands in the fill.",
)
GROUNDWATER_AS_TAILWATER = Code(
    "groundwater-as-tailwater",
    "doubtful",
    "The groundwater at {level:g} m stands above the surface of the downstream fill, at {surface:g} m. It acts as free "
    "tailwater, which holds the dam back.",
    "Check `backfill.groundwater_level`. Give free water as `water.tailwater_level`.",
)
GROUNDWATER_AS_HEADWATER = Code(
    "groundwater-as-headwater",
    "doubtful",
    "The groundwater at {level:g} m stands above the surface of the upstream fill, at {surface:g} m, and above the "
    "retention level. It acts as the reservoir's level.",
    "Check `backfill.groundwater_level`. Give a higher reservoir as a situation's `water_level`.",
)
UNUSED_GROUNDWATER = Code(
    "unused-groundwater",
    "unused",
    "The key {name} has no effect on the {side} side: it never lies above the free water there, at {level:g} m.",
    "Groundwater can only raise the water level. Give it as a level, not a depth, or leave it out.",
)
GROUNDWATER_GOVERNS = Code(
    "groundwater-governs",
    "assumption",
    "The groundwater in the {side} fill, at {ground:g} m, sets the pressure and the uplift on that side wherever the "
    "free water is lower. The key {name} gives {level:g} m.",
    "The higher of the two levels holds. Leave out `groundwater_level` if the fill drains as the free water falls.",
)
TAILWATER_UNDER_GROUNDWATER = Code(
    "tailwater-under-groundwater",
    "unused",
    "In {situations} the key {name} has no effect, because the groundwater in the downstream fill stands higher, at "
    "{ground:g} m.",
    "The higher of the two levels holds. Assess a drained fill in a case without `groundwater_level`.",
)
SATURATED_WEIGHT_MISFITS = Code(
    "saturated-weight-misfits",
    "doubtful",
    "The key {name} gives {saturated:g} kN/m³ for the {side} fill, which weighs {dry:.3g} kN/m³ above the water. A "
    "saturated soil is a little heavier than that.",
    "Give the weight of the soil with the water in its pores, in kN/m³. Do not subtract the buoyancy.",
)
SILT_UNDER_FILL = Code(
    "silt-under-fill",
    "unused",
    "The silt has no effect: the key {name} gives {level:g} m, and the upstream fill covers the face up to "
    "{surface:g} m.",
    "Silt lies on top of a fill. If the fill lies on the silt, give both as one fill with the worse values.",
)
LIFT_JOINT_BESIDE_GATE = Code(
    "lift-joint-beside-gate",
    "assumption",
    "The lift joint at {level:g} m lies between the sill and the top of a gate. It carries the water on the gate above "
    "that level, and none of the gate's weight. A trunnion above the joint would bring it the whole thrust.",
    "This holds for a gate in slots. For a radial gate, add the rest of the thrust as a point load at the trunnion, in "
    "a case that assesses only this joint.",
    decisive=True,
)

ANCHORS_AGE = Code(
    "anchors-age",
    "departure",
    "Extension: anchors go on losing the same share of their prestress every year.",
    "Support the rate with measurements of the anchors' force.",
)
ANCHOR_NOT_ON_LIFT_JOINTS = Code(
    "anchor-not-on-lift-joints",
    "assumption",
    "An anchor is not counted on lift joints unless its key z gives the level of its head.",
    "Give the anchor's `z` if its head lies above a lift joint.",
    decisive=True,
)
TENDON_MISSES = Code(
    "tendon-misses",
    "doubtful",
    "The tendon through x = {x:g} m and z = {z:g} m misses {plane}, which runs from x = {heel:.2f} to {toe:.2f} m. "
    "Check {name} and the inclination: x is where the tendon lies at the level z.",
    "With `z` at the head, `x` is that of the head too. A tendon with a positive `inclination` runs down and upstream.",
)
UNUSED_TEST_FORCE = Code(
    "unused-test-force",
    "unused",
    "The key {name} has no effect: {test_force:g} kN is below the jacking force of {force:g} kN, and the greater is "
    "used.",
    "Give both forces for all anchors of the entry. If a test found less force left, state that as `loss`.",
)
UNUSED_JACKING_FORCE = Code(
    "unused-jacking-force",
    "unused",
    "The key {name} has no effect: the test force of {test_force:g} kN is used in place of its {force:g} kN, because "
    "it is greater. Check that the test force is that of this anchor.",
    "Give each anchor its own `test_force`, or leave that key out. In a table of monoliths, give it a column too.",
)

BOLT_FORMULAS = Code(
    "bolt-formulas",
    "departure",
    "Extension: the five bolt capacities are this project's formulas; III:7 only names them.",
    "Check the capacities of one bolt, which the report prints, against your own practice.",
)
BOLTS_CORRODE = Code(
    "bolts-corrode",
    "departure",
    "Extension: the bolts' steel loses the same part of its diameter every year.",
    "Support the rate with inspections of bolts.",
)
BOLT_DIAMETER = Code(
    "bolt-diameter",
    "doubtful",
    "A bolt is very thin or wider than its hole. Check {name}; diameters are in mm.",
    "Give `diameter` and `hole_diameter` in mm.",
)
BOLTS_DO_NOT_FIT = Code(
    "bolts-do-not-fit",
    "warning",
    "{count:g} bolts at a spacing of {spacing:g} m do not fit in a row {length:g} m long, so their rock may be counted "
    "twice. Leave out the key spacing, or give each row its own x.",
    "Give one entry for each row, with the number of bolts within this monolith.",
)
BOLTS_PER_MONOLITH = Code(
    "bolts-per-monolith",
    "doubtful",
    "The key {name} gives {count:g} bolts in one row on the default width of 1 m. If that is the number in a whole "
    "monolith, give its width; otherwise give `width: 1`.",
    "Give the monolith's `width`, or the number of bolts in one metre, which may be a fraction.",
)
BOLT_LEAVES_CONCRETE = Code(
    "bolt-leaves-concrete",
    "warning",
    "Of the bolts at x = {x:g} m, {share:.0%} have only {embedded:.2f} m of their {length:g} m in concrete. Their bond "
    "is counted over that part alone.",
    "Check `x`, `inclination` and `length_in_concrete`. A body that is given by its volume holds no bolt, so draw it.",
)
_WITHOUT_BOLTS = "Assess the monolith without its bolts too, and let that result decide."
BOLTS_IN_HIGH_CLASS = Code(
    "bolts-in-high-class",
    "gap",
    "Rock bolts are counted, which III:7 does not allow for a high-consequence dam.",
    _WITHOUT_BOLTS,
)
BOLTS_HOLD_SLIDING = Code(
    "bolts-hold-sliding",
    "warning",
    "Rock bolts are counted though H/N′ reaches 1 without them, which III:7 does not allow.",
    _WITHOUT_BOLTS,
)
BOLTS_HOLD_OVERTURNING = Code(
    "bolts-hold-overturning",
    "warning",
    "Rock bolts are counted though the resultant leaves the base without them, which III:7 does not allow.",
    _WITHOUT_BOLTS,
)

_OTHER_PRESSURE = "Practice differs on this. Try the other values of `earthquake.crack_pressure`."
EARTHQUAKE_UPLIFT_UNCHANGED = Code(
    "earthquake-uplift-unchanged",
    "assumption",
    "In an earthquake the uplift stays what it was before.",
    _OTHER_PRESSURE,
)
EARTHQUAKE_CRACK_WET = Code(
    "earthquake-crack-wet",
    "assumption",
    "In an earthquake a new crack has full pressure.",
    _OTHER_PRESSURE,
)
EARTHQUAKE_CRACK_DRY = Code(
    "earthquake-crack-dry",
    "assumption",
    "In an earthquake a new crack has no pressure.",
    _OTHER_PRESSURE,
)
EARTHQUAKE_ONE_WAY = Code(
    "earthquake-one-way",
    "warning",
    "In {situations} the earthquake pushes harder than the other loads, and only downstream. Check the other way too, "
    "in a situation with a negative horizontal_acceleration.",
    "Add a situation with `earthquake: true` that overrides `horizontal_acceleration` with its negative.",
)
EARTHQUAKE_HOLDS = Code(
    "earthquake-holds",
    "doubtful",
    "The earthquake only {acts}, which holds the monolith. Check the sign of {name}: a positive value {positive}.",
    "Give the accelerations with the unfavourable sign. To check both ways, add a situation that overrides them.",
)
CRACK_AFTER_EARTHQUAKE = Code(
    "crack-after-earthquake",
    "departure",
    "Extension: after an earthquake, the crack that it left at the heel has full pressure.",
    "You need not do anything. The model code has no earthquake.",
)
BOND_AFTER_EARTHQUAKE = Code(
    "bond-after-earthquake",
    "assumption",
    "After the earthquake the bond counts on all of the compressed area, even where the shaking has sheared it or has "
    "opened it from the toe. That can raise β in {situations}.",
    "Assess the case without the bond too. The β with a bond that the shaking can break lies between the two.",
    decisive=True,
)
CRACK_FIXED_AFTER_EARTHQUAKE = Code(
    "crack-fixed-after-earthquake",
    "warning",
    "The crack is fixed, so the earthquake leaves none in {situations}.",
    "Give `crack: iterate` in that situation.",
)
HAZARD_CURVE_RANGE = Code(
    "hazard-curve-range",
    "assumption",
    "Earthquakes below {least:g} g ({often:.3g} a year) are left out, and the hazard curve is extrapolated above "
    "{greatest:g} g ({seldom:.3g} a year). The command fragility shows whether that matters. Forces and deterministic "
    "checks use the mean acceleration of the curve, which is not a design earthquake.",
    "Extend the curve if the dam fails at accelerations outside it.",
)
UNUSED_CRACK_PRESSURE = Code(
    "unused-crack-pressure",
    "unused",
    "The key {name} has no effect: every crack has a fixed length, so the earthquake opens none.",
    "Give `crack: iterate` in the earthquake's situation.",
)
UNUSED_RETURN_PERIOD = Code(
    "unused-return-period",
    "unused",
    "The key {name} has no effect: every situation with the earthquake has another occurrence of its own.",
    "Leave out the situation's `occurrence`, or make the two agree.",
)
