"""Design situations, and what the model code demands of an assessment."""

from pmcd_ot.notices.notice import Code

NO_OCCURRENCE = Code(
    "no-occurrence",
    "warning",
    "Situation {name} has no occurrence, so it is compared with the target unweighted.",
    "Give the situation its annual probability with the key `occurrence`.",
)
ANOTHER_EARTHQUAKE = Code(
    "another-earthquake",
    "warning",
    "Situation {name} has an acceleration of its own, so the return period of the case's earthquake is not used for "
    "it. It has no occurrence, and is compared with the target unweighted.",
    "Give the situation the annual probability of its own earthquake with the key `occurrence`.",
)
SAME_EARTHQUAKE = Code(
    "same-earthquake",
    "assumption",
    "Situation {name} has a vertical acceleration of its own, and the annual probability of the case's earthquake, "
    "{occurrence:.3g}.",
    "If it is another earthquake, give it the key `occurrence`.",
    decisive=True,
)
CHANGED_EARTHQUAKE = Code(
    "changed-earthquake",
    "warning",
    "Situation earthquake has an acceleration of its own, but keeps the case's annual probability of {occurrence:.3g}. "
    "Give it its own occurrence if that differs.",
    "Give the acceleration under the key `earthquake`, or give the situation the key `occurrence`.",
)
NOT_THE_AFTERMATH = Code(
    "not-the-aftermath",
    "warning",
    "Situation {name} is taken as one of your own, and not as the state that an earthquake leaves with its crack, "
    "because {cause}.",
    "For that state, give it `after_earthquake: true`. If it is meant as one of your own, give it another name.",
)
SHAKEN_UNDER_OWN_LOADS = Code(
    "shaken-under-own-loads",
    "assumption",
    "Situation {name} has the same loads and variables during the shaking as after it, so its crack need not be that "
    "of the earthquake's own situation. The two differ in these keys: {keys}.",
    "Give both situations the keys that hold during the shaking. Leave out a relief that comes only after it, because "
    "it would shorten the crack.",
    decisive=True,
)
SHAKEN_AT_LOWER_LEVEL = Code(
    "shaken-at-lower-level",
    "warning",
    "In situation {name} the earthquake shakes the dam with the water at {level:g} m, and not at {usual:g} m. If the "
    "reservoir is lowered only after the earthquake, the crack is too short and β is too high.",
    "A drawdown after the shaking cannot be stated, so give the situation the level during the shaking. If that is the "
    "lower level, list a situation with `earthquake: true` at that level too.",
)
WATER_AT_CREST = Code(
    "water-at-crest",
    "assumption",
    "Situation 5 has the water at {level:g} m, {origin}.",
    "The key `water.crest_level` gives another level.",
)
WATER_AT_CREST_CHOSEN = Code(
    "water-at-crest-chosen",
    "warning",
    "Situation 5 has the water at {level:g} m, {origin}. Give the key water.crest_level for another level.",
    "The monoliths do not have one crest. State the level of situation 5 with the key `water.crest_level`.",
)
DESIGN_FLOOD_OVERTOPS = Code(
    "design-flood-overtops",
    "assumption",
    "The design flood ({flood}) overtops the crest at {crest:.2f} m by {depth:.2f} m. Erosion by the overflow is not "
    "assessed.",
    "Assess what the overflow does to the rock at the toe and to the abutments, or add to the discharge capacity. If a "
    "parapet holds the water, give its top as `water.crest_level`.",
    decisive=True,
)
NO_OVERFLOW = Code(
    "no-overflow",
    "assumption",
    "Only the spillways pass the flood, even when the water is above the crest. That raises the level, and lowers β. "
    "The key flood.crests adds the flow over the dam.",
    "Give the level and the length of each crest that water can flow over.",
    decisive=True,
)
LIMIT_STATE_MISSING = Code(
    "limit-state-missing",
    "gap",
    "The limit state {name} is not assessed (I:7.2.3); add it to the key limit_states.",
    "Add it to the key `limit_states`, or leave that key out.",
)
NO_ICE_SITUATION = Code(
    "no-ice-situation",
    "gap",
    "The retention level with ice is not assessed (Table PI-7-1); add situation 1.",
    "Add situation 1 to the key `situations`.",
)
NO_NORMAL_SITUATION = Code(
    "no-normal-situation",
    "gap",
    "The retention level with closed gates and the normal tailwater is not assessed (Table PI-7-1); add situation 1.",
    "Add situation 1 to the key `situations`. It is needed without ice too.",
)
NO_STOP_LOG_SITUATION = Code(
    "no-stop-log-situation",
    "gap",
    "The gates have stop logs, but situation {name} is not assessed (Table PI-7-1).",
    "Add situations 2 and 3 to the key `situations`.",
)
NO_ASYMMETRICAL_ICE = Code(
    "no-asymmetrical-ice",
    "gap",
    "The ice can be asymmetrical, but situation 7 is not assessed (Table PI-7-1).",
    "Add situation 7 to the key `situations`.",
)
NO_DRAIN_FAILURE = Code(
    "no-drain-failure",
    "gap",
    "Monitored drains or a grout curtain are credited, but their failure is not assessed (Table PI-7-1); "
    "add situation 6 with its occurrence.",
    "Add situation 6, with the annual probability that the drains stop working.",
)
MADE_RARE = Code(
    "situation-made-rare",
    "gap",
    "Situation {name} has a probability of only {stated:.3g}, but Table PI-7-1 gives it {usual:.3g}.",
    "Leave out its key `occurrence`.",
)
CREST_MADE_RARE = Code(
    "crest-made-rare",
    "gap",
    "Situation {name} has a probability of {stated:.3g}, but Table PI-7-1 compares it with the target without one.",
    "Leave out its key `occurrence`.",
)
NO_HIGH_WATER = Code(
    "no-high-water",
    "gap",
    "No high water is assessed (I:7.2.4); add situation 4 with a flood, or 5 above the retention level.",
    "Describe the floods under the key `flood`, or add situation 5.",
)
FLOOD_MODEL_REJECTED = Code(
    "flood-model-rejected",
    "gap",
    "The flood model fails its own check against the design flood (II:3.2.1), so situation 4.2 is in doubt.",
    "Check `q100` and `design_flood`, or give the floods as a table or a record.",
)
BANDS_END_LOW = Code(
    "bands-end-low",
    "gap",
    "The flood bands leave out the highest floods (eq. PII.3-8); extend them, or add situation 5.",
    "Add a band that reaches higher, or leave out the key `bands`.",
)
BAND_MADE_RARE = Code(
    "band-made-rare",
    "gap",
    "Flood band {number} has a probability of only {stated:.3g}, but the case's own flood gives it {usual:.3g}.",
    "Leave out the band's key `occurrence`.",
)
FLOODS_ASSESSED_LOW = Code(
    "floods-assessed-low",
    "gap",
    "Situation 4.2 is not assessed at the levels that the case's own flood gives (II:3.2); correct the bands' rise.",
    "Leave out the `rise` of the bands, or the key `bands`.",
)
SITUATION_LACKS_DATA = Code(
    "situation-lacks-data",
    "gap",
    "Situation {name} needs {needs}.",
    "Add what it needs, or take it out of the key `situations`.",
)
