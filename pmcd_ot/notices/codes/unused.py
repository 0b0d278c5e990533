"""Inputs that no result reads."""

from pmcd_ot.notices.notice import Code

UNREAD_VARIABLE = Code(
    "unread-variable",
    "unused",
    "{input} has no effect, because no limit state{where} reads {name}{hint}",
    "Correct the name, add a situation or a limit state that uses the variable, or remove the input.",
)
OVERRIDE_MISSES = Code(
    "override-misses",
    "unused",
    "{input} changes {name} in other monoliths, but has no effect here, because this monolith has {instead} in its "
    "place.",
    "Override that variable too, in the same place, or describe all monoliths by the same keys.",
)
OVERRIDE_LEAVES_OUT = Code(
    "override-leaves-out",
    "assumption",
    "{input} holds for other monoliths only, because this monolith has {instead} in place of {name}.",
    "This is ordinary for a monolith with values of its own. Otherwise override that variable too.",
    decisive=True,
)
LEVEL_LEAVES_OUT = Code(
    "level-leaves-out",
    "assumption",
    "The override of {name} does not reach {situations}. That level is a variable only in a situation that has the key "
    "{name}.",
    "Give the level in each situation that is to have it, or under the key `water`.",
    decisive=True,
)
REPLACED_INPUT = Code(
    "replaced-input",
    "unused",
    "{input} has no effect on {what}, because {other} replaces it.",
    "State it in one place. To change only the scatter, give only `sd` or `cov` in the later place.",
)
UNREAD_COPULA = Code(
    "unread-copula",
    "unused",
    "The copula of {names} has no effect, because no monolith reads two of these variables in one situation.",
    "Correct the names, or add a situation or a limit state that uses the variable.",
)
UNREAD_KEY = Code(
    "unread-key",
    "unused",
    "The key {key} has no effect, because {reason}.",
    "Add the situation or the limit state that uses it, or remove the key.",
)
IDLE_LOAD = Code(
    "idle-load",
    "unused",
    "The load '{name}' from Python has no effect, because it gives no force in any situation.",
    "Check the names of the monoliths and situations that its function tests for.",
)
IDLE_ACKNOWLEDGEMENT = Code(
    "idle-acknowledgement",
    "assumption",
    "The case acknowledges {name}, but this assessment has no such notice.",
    "Remove it from the key `acknowledged`, unless another command gives that notice.",
)
UNWRITTEN_INPUT = Code(
    "unwritten-input",
    "unused",
    "The input {name} of the model {model} does not reach the program, because no template has ${{{name}}}.",
    "Write the name in a template, with its dollar sign, or remove it from the inputs.",
)
PLUGIN_WITHOUT_DAM = Code(
    "plugin-without-dam",
    "unused",
    "The {what} of the plug-in '{plugin}' has no effect, because the case is not a dam.",
    "In a formula case, state a variable under the key `variables`, or with `with_variable`.",
)
