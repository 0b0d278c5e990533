"""The situations of a year, and what a system leaves out."""

from pmcd_ot.notices.notice import Code

COMBINATION_LEFT_OUT = Code(
    "combination-left-out",
    "warning",
    "The combination {name} is not used for all situations together: each keeps its own probability.",
    "Give the probabilities either in the situations or in the combination, and not different ones in both.",
)
COMBINATION_REPLACED = Code(
    "combination-replaced",
    "warning",
    "The combination {name} is not used for all situations together: each keeps its probability in {others}.",
    "A situation can have only one probability in a year. Assess alternative weights in a case of their own.",
)
NOT_ULTIMATE = Code(
    "not-ultimate",
    "assumption",
    "The limit state {name} has a target of {target:g}, below the case's. So it is taken not to be ultimate: "
    "it ends no life, and is in no system that does not name it.",
    "If its failure is a collapse, state `ultimate: true`. State `ultimate: false` to confirm that it is not.",
    decisive=True,
)
SYSTEM_LEAVES_OUT = Code(
    "system-leaves-out",
    "assumption",
    "The systems have only ultimate limit states, and leave out {names}.",
    "State `ultimate: true` for a limit state that is to be in them.",
)
EXCLUSIVE_SITUATIONS = Code(
    "exclusive-situations",
    "assumption",
    "Situations {names} exclude each other.",
    "This follows from Table PI-7-1, or from the key `combinations`.",
)
OVERLAPPING_SITUATIONS = Code(
    "overlapping-situations",
    "assumption",
    "Situations that do not exclude each other can fall in one year; a failure counts once.",
    "In a formula case, list situations that exclude each other under the key `combinations`.",
)
SITUATION_NOT_IN_YEAR = Code(
    "situation-not-in-year",
    "assumption",
    "Situation {name} has no annual probability and is left out.",
    "Give it one with the key `occurrence`, if it is to count in a life.",
)
