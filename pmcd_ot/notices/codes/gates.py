"""Gates: whether they are open or closed."""

from pmcd_ot.notices.notice import Code

GATES_EITHER_WAY = Code(
    "gates-either-way",
    "assumption",
    "In {situations} the gates are taken both open and closed, and the most unfavourable combination counts.",
    "This is the rule of Table PI-7-1. If the state is certain, give it as the gate's `in_flood` or the situation's "
    "`gates`.",
)
OPEN_SILL_UNLOADED = Code(
    "open-sill-unloaded",
    "assumption",
    "The water that flows through an open gate has no weight on the sill.",
    "This errs on the safe side, unless the flow sucks at the sill. Give a known pressure on the sill as a point load "
    "of a situation with `gates: open`.",
)
GATES_AS_STATED = Code(
    "gates-as-stated",
    "departure",
    "In {situations} the case says which gates are open. Table PI-7-1 asks for the most unfavourable combination.",
    "Leave out `in_flood` and the situation's `gates`, unless the other state is impossible.",
)
GATES_TAKEN_CLOSED = Code(
    "gates-taken-closed",
    "assumption",
    "In {situations} the gates are taken as closed, although the water is above the retention level.",
    "Give the situation `gates: either` if they may be open, which can be the worse state, or `gates: closed`.",
    decisive=True,
)
GATES_OF_CARRIED_LOAD = Code(
    "gates-of-carried-load",
    "assumption",
    "A flood that was carried is credited with the gates in their most favourable state, which gives the least credit.",
    "Give the carried load the key `gates` if their state on that day is known.",
)
TOO_MANY_GATE_STATES = Code(
    "too-many-gate-states",
    "warning",
    "The gates have more than {most} combinations. Only these are assessed: all open, all closed, and each kind of "
    "gate against the rest.",
    "Give equal gates as one of their whole width, or give the state of some as `in_flood`.",
)
MODEL_IGNORES_GATES = Code(
    "model-ignores-gates",
    "assumption",
    "The model {name} is not told which gates are open, so it must find their most unfavourable state itself.",
    "Add `open_gate_width` to the model's inputs. It is then analysed for each state.",
    decisive=True,
)
UNUSED_IN_FLOOD = Code(
    "unused-in-flood",
    "unused",
    "The key {name} has no effect: it applies only to situation 4, and that situation is not assessed or has its own "
    "key gates.",
    "Add situation 4 to `situations`, or give another situation `gates: either`.",
)
UNUSED_SITUATION_GATES = Code(
    "unused-situation-gates",
    "unused",
    "The key {name} has no effect: no monolith has gates.",
    "Describe the gates under the `gates` of the monoliths that carry them.",
)
STOP_LOGS_DOWNSTREAM = Code(
    "stop-logs-downstream",
    "doubtful",
    "The key {name} puts the stop logs at x = {x:g} m, downstream of their gate at x = {gate:g} m. The weight of the "
    "water on the sill is then credited as far as the stop logs.",
    "Give the x of the upstream stop logs in the coordinates of the section's corners, not their distance from the "
    "gate.",
)
SILL_DIFFERS_FROM_FLOOD = Code(
    "sill-differs-from-flood",
    "warning",
    "A gate of {width:g} m stands on a sill at {sill:g} m, but the key {name} puts the sill of a spillway of that "
    "width at {level:g} m.",
    "Check both levels. A spillway whose sill is too low passes too much, and the flood levels come out too low.",
)
