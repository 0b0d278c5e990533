"""Variables and other inputs of a case."""

from pmcd_ot.notices.notice import Code

UNUSUAL_MEAN = Code(
    "unusual-mean",
    "doubtful",
    "The variable {name} has a mean of {mean:.4g}, outside the usual {lowest:g} to {highest:g}. Check the unit: it "
    "should be {unit}.",
    "Correct the unit. Give an angle as its tangent, or add `degrees: true`.",
)
UNUSUAL_NUMBER = Code(
    "unusual-number",
    "doubtful",
    "The key {name} gives {value:g}, outside the usual {lowest:g} to {highest:g}. Check the unit: it should be {unit}.",
    "Correct the unit. Acknowledge this code if the value is meant.",
)
UNUSUAL_SCATTER = Code(
    "unusual-scatter",
    "doubtful",
    "The variable {name} has an sd of {sd:.4g}, over twice its mean. Check the unit. The key cov is a ratio, not a "
    "percentage.",
    "Write a scatter of 10 % as `cov: 0.1`.",
)
UNUSUAL_AGE = Code(
    "unusual-age",
    "doubtful",
    "The concrete's age is {age:g}; it should be in years.",
    "Give the age in years, and not in days or as a calendar year.",
)
OWN_TARGET = Code(
    "own-target",
    "departure",
    "The target β is set to {target:g} by the case, not by Table PI-6-2.",
    "Leave out the key `target` to get that of the consequence class.",
)
OVERRIDDEN_VARIABLE = Code(
    "overridden-variable",
    "departure",
    "{name} is {distribution}: {origin}.",
    "The targets were calibrated on the model code's distributions. Give the source of yours under `notes`.",
)
ASSUMED_SHARED = Code(
    "assumed-shared",
    "assumption",
    "The variable {name} is taken to be one variable for all monoliths, as a load is.",
    "State `shared: true` to confirm it, or `shared: false` if each monolith has its own. Independent ones give the "
    "whole dam a lower β.",
    decisive=True,
)
ASSUMED_INDEPENDENT = Code(
    "assumed-independent",
    "assumption",
    "The variable {name} is taken to be independent between the monoliths, as a resistance is.",
    "State `shared: false` to confirm it, or `shared: true` if it is one variable for all monoliths.",
    decisive=True,
)
CHANGED_CATALOGUE = Code(
    "changed-catalogue",
    "departure",
    "The catalogue entry {name} is changed by {origin}.",
    "Check that the overlay is meant for this case.",
)
EXTRA_LOAD = Code(
    "extra-load",
    "departure",
    "Extension: the load '{name}' ({source}) is not in the model code.",
    "The targets were calibrated without this load, so compare β with them with care.",
)
EXTRA_LIMIT_STATE = Code(
    "extra-limit-state",
    "departure",
    "Extension: the limit state '{name}' is not in the model code.",
    "The targets were calibrated without this limit state, so compare β with them with care.",
)
REPLACED_LIMIT_STATE = Code(
    "replaced-limit-state",
    "departure",
    "The limit state '{name}' is your own, in place of that of the model code ({clause}).",
    "The targets were calibrated on the model code's limit state. Give yours another name to assess both.",
)
LIFT_JOINTS = Code(
    "lift-joints",
    "departure",
    "Extension: lift joints are assessed; the model code has no limit state in the concrete.",
    "The targets were calibrated for the contact, so compare β of a lift joint with them with care.",
)
PREDICTIVE_FLOOD = Code(
    "predictive-flood",
    "departure",
    "Extension: the flood's distribution includes the uncertainty of its fit.",
    "This is on the safe side. Leave out the key `predictive` to use the fit as it is.",
)
YEAR_OF_SERVICE = Code(
    "year-of-service",
    "assumption",
    "The results hold for year {year} of service, with no credit for survival.",
    "The command `lifetime` follows β through the years, with that credit.",
    decisive=True,
)
PROVENANCE = Code(
    "provenance",
    "assumption",
    "{source}: {inputs}",
    "This is the case's own statement under the key `provenance`.",
)
CRACK_ITERATED = Code(
    "crack-iterated",
    "assumption",
    "The crack is found anew for every sample{where}.",
    "The key `crack` chooses another convention.",
)
CRACK_AT_MEAN = Code(
    "crack-at-mean",
    "assumption",
    "The crack is held at its length at the mean values{where}.",
    "This is the convention of the model code's example. An iterated crack can give a much lower β.",
    decisive=True,
)
CRACK_FIXED = Code(
    "crack-fixed",
    "assumption",
    "The crack is held at {length} m{where}.",
    "Check that the crack can grow no longer. An iterated crack can give a much lower β.",
    decisive=True,
)
CRACK_ON_LIFT_JOINTS = Code(
    "crack-on-lift-joints",
    "assumption",
    "On a lift joint the crack has at least the fixed length, and grows in every sample that has tension at its tip.",
    "This is on the safe side. With `crack: iterate` or `at_mean`, each joint has only the crack that its loads open.",
)
CRACKED_THROUGH = Code(
    "cracked-through",
    "warning",
    "In {situations} the base is cracked right through at the mean values.",
    "Check the levels and the section. The command `forces` shows each load.",
)
COPULA = Code(
    "copula",
    "assumption",
    "The variables {names} depend on each other by the copula {copula}.",
    "Give the evidence for the family, because the tails of the copula decide β.",
    decisive=True,
)
COPULA_TIES_MONOLITHS = Code(
    "copula-ties-monoliths",
    "assumption",
    "Through their copula with the shared {shared}, the monoliths' values of {own} depend on each other. An entry "
    "under the key correlations would leave them uncorrelated, which gives the whole dam another β.",
    "A `NormalCopula` with ρ equals that entry together with ρ² for the own variable under `monolith_correlations`.",
    decisive=True,
)
CORRELATED_GIVEN_COPULA = Code(
    "correlated-given-copula",
    "assumption",
    "The correlation of {name} between monoliths is applied only to the part of its scatter that its copula with "
    "{given} does not explain.",
    "The whole of the variable has that correlation only if the others in the copula have it too.",
    decisive=True,
)
TRUE_OR_FALSE = Code(
    "true-or-false",
    "doubtful",
    "The function of the limit state '{name}' gives only True or False, or 1 or 0. False and 0 count as failure, and "
    "True and 1 as safe.",
    "Let it return a margin that is positive where the structure is safe, such as the resistance minus the load.",
)
