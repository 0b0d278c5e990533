"""What must hold on a dam with two trials switched on. Each check yields a sentence for each fault that it finds.

If g falls or stays at every point of standard space, the region of failure can only grow. So to compare g at common
scores shows that β cannot rise, by any method, and without the noise of one.
"""

import re
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pytest
from pairs.trial_dams import SAMPLES, TRIALS, Evaluated, case_data, clash, common_values, fitted, generator, path_of
from support import notices, written

import pmcd_ot
from pmcd_ot.case.nested import get, with_value
from pmcd_ot.dam.criteria import deterministic_checks
from pmcd_ot.dam.trial import Modes
from pmcd_ot.notices.codes.uplift import RELIEF_BEHIND_UPLIFT

# Shares of the size of g. The first is above the precision to which a crack is found.
ROUNDING = 1e-7
SMALL_DIFFERENCE = 1e-4
# Shares of an input's whole step.
SMALL_CHANGE = 1e-6
HALVINGS = 7
# After the halvings, a smooth g has less than a hundredth of its change left. A jump leaves all of itself.
MOST_LEFT = 0.1
# These are counted from a datum, so they are raised by a share of the dam's height and not of themselves.
COORDINATE = re.compile(r"\w*level|\w*_x|[xz]")


def _exempt(exemptions, trials, *margins):
    """The samples in which one of these exemptions holds, for the margins of one limit state."""
    exempt = np.zeros(SAMPLES, dtype=bool)
    for exemption in exemptions:
        if margins[0].family in exemption.modes and _arises(exemption, trials):
            for margin in margins:
                with np.errstate(all="ignore"):
                    exempt |= True if exemption.where is None else exemption.where(margin.statics)
    return exempt


def _arises(exemption, trials):
    return not exemption.beside or any(trial.name in exemption.beside for trial in trials)


def _changes(before, after):
    """By situation and limit state, the change of g as a share of its size."""
    return {
        key: (after.margins[key].g - margin.g) / margin.size
        for key, margin in before.margins.items()
        if key in after.margins
    }


def _place(key):
    return f"{key[1]} in situation {key[0]}"


def disagreements(name, one, other, tolerance=ROUNDING, exemptions=(), trials=()):
    changes = _changes(one, other)
    if not changes:
        yield f"{name}: the two have no limit state in common"
    for key, change in changes.items():
        wrong = (np.abs(change) > tolerance) & ~_exempt(exemptions, trials, one.margins[key], other.margins[key])
        if wrong.any():
            yield f"{name}: {_place(key)} differs in {wrong.sum()} samples, by up to {np.abs(change[wrong]).max():.2g}"


def _levels(data, path=()):
    """The paths of all levels that a case states by a key."""
    items = data.items() if isinstance(data, dict) else enumerate(data)
    for key, value in items:
        if isinstance(value, dict | list):
            yield from _levels(value, (*path, key))
        elif key == "z" or str(key).endswith("level"):
            yield (*path, key)


def _criteria(evaluated):
    return [list(deterministic_checks(built, "ridas")) for built in evaluated.problems.dam.models()]


class Input:
    """One input of a trial, on the dam of a pair."""

    def __init__(self, pair, trial, name):
        self.pair = pair
        self.name = name
        self.effect = trial.inputs[name]
        self.exemptions = [*self.effect.but, *(exemption for each in pair.trials for exemption in each.but)]
        self.path = path_of(pair.data, trial.keys(pair.shape), name)
        self.value = get(pair.data, self.path)
        share = generator(pair.seed, name).uniform(0.3, 1.0)
        if self.effect.to is not None:
            self.raised = self.effect.to
        elif COORDINATE.fullmatch(name.rpartition(".")[2]):
            self.raised = self.value + share * 0.06 * pair.shape.height
        else:
            self.raised = self.value + share * 0.3 * abs(self.value)

    @property
    def is_continuous(self):
        return isinstance(self.raised, float) and isinstance(self.value, int | float)

    @property
    def may_jump(self):
        return any(exemption.jumps and _arises(exemption, self.pair.trials) for exemption in self.exemptions)

    def data_at(self, value):
        return with_value(self.pair.data, self.path, value)

    def part_way(self, share):
        return Evaluated(self.data_at(self.value + share * (self.raised - self.value)))

    @cached_property
    def after(self):
        return Evaluated(self.data_at(self.raised))

    def wrong_ways(self):
        """A change for the worse raises no g, one for the better lowers none, and other modes stay as they are."""
        before = self.pair.before
        for key, change in _changes(before, self.after).items():
            margin = before.margins[key]
            wrong = np.zeros(SAMPLES, dtype=bool)
            if margin.family not in self.effect.helps:
                wrong |= change > ROUNDING
            if margin.family not in self.effect.harms:
                wrong |= change < -ROUNDING
            wrong &= ~_exempt(self.exemptions, self.pair.trials, margin, self.after.margins[key])
            if wrong.any():
                worst = change[wrong][np.abs(change[wrong]).argmax()]
                yield f"{self.name}: {_place(key)} moves the wrong way in {wrong.sum()} samples, by up to {worst:.2g}"

    def _always(self, exemption):
        if exemption.where is None or not _arises(exemption, self.pair.trials):
            return _arises(exemption, self.pair.trials)
        margins = [*self.pair.before.margins.values(), *self.after.margins.values()]
        with np.errstate(all="ignore"):
            return all(np.all(exemption.where(margin.statics)) for margin in margins if margin.statics)

    def silence(self):
        """It changes a g, a probability or a deterministic check, or else it is reported as unused."""
        before = self.pair.before
        if any(np.abs(change).max() > 1e-12 for change in _changes(before, self.after).values()):
            return
        if any(exemption.idle and self._always(exemption) for exemption in self.exemptions):
            return
        if _criteria(before) != _criteria(self.after):
            return
        is_relief = self.name.startswith(("drains", "grout_curtain"))
        if is_relief and any(notice.has(RELIEF_BEHIND_UPLIFT) for notice in notices(self.after.case)):
            return
        words = self.name.split(".")
        names = [".".join(words[:count]) for count in range(1, len(words) + 1)] + [words[-1]]
        unused = [
            notice.values.get("name") or notice.values.get("key") for notice in notices(self.after.case, "unused")
        ]
        if not any(f".{reported}".endswith(f".{name}") for reported in unused for name in names):
            yield f"{self.name}: changes nothing, and is not reported as unused"

    def steps(self):
        """A small change makes a small difference. The trials share their round figures, so this meets their ties."""
        for share in (-SMALL_CHANGE, SMALL_CHANGE):
            name = f"{self.name}, changed a little"
            yield from disagreements(name, self.pair.before, self.part_way(share), SMALL_DIFFERENCE)

    def jumps(self):
        """Halve the step towards where g changes most. The median passes over the few samples whose crack runs."""

        def distance(one, other):
            return max(np.median(np.abs(change)) for change in _changes(one, other).values())

        low, high = 0.0, 1.0
        at_low, at_high = self.pair.before, self.after
        whole = distance(at_low, at_high)
        for _ in range(HALVINGS):
            middle = (low + high) / 2
            at_middle = self.part_way(middle)
            if distance(at_low, at_middle) > distance(at_middle, at_high):
                high, at_high = middle, at_middle
            else:
                low, at_low = middle, at_middle
        left = distance(at_low, at_high)
        if left > MOST_LEFT * whole + SMALL_DIFFERENCE:
            yield f"{self.name}: g jumps by {left:.2g} at {low:.3f} of the step, over which it changes by {whole:.2g}"

    def in_a_cell(self):
        """A key of the monolith, and a cell of the table of monoliths."""
        heading = ".".join(str(step + 1) if isinstance(step, int) else step for step in self.path[2:])
        Path("monoliths.csv").write_text(f"name,{heading}\nM1,{self.raised}\n", encoding="utf-8")
        data = with_value(self.pair.data, ["monoliths", 0, "table"], {"file": "monoliths.csv", "decimal": "."})
        data = with_value(data, ["monoliths", 0, "name"], None)
        yield from disagreements(f"{self.name} in a table", self.after, Evaluated(data))

    def from_python(self):
        """The number in a YAML file, and the same number from `with_inputs`."""
        words = []
        for count, step in enumerate(self.path, 1):
            is_item = isinstance(step, int)
            words.append(str(get(self.pair.data, self.path[:count]).get("name", step + 1)) if is_item else step)
        changed = self.pair.before.case.with_inputs({".".join(words): self.raised})
        in_file = written(self.data_at(self.raised))
        yield from disagreements(f"{self.name} from Python", Evaluated(in_file), Evaluated(changed))


class Pair:
    """Two trials on a dam whose shape follows from their names and the seed."""

    def __init__(self, first, second, seed=0):
        self.trials = TRIALS[first], TRIALS[second]
        self.seed = first, second, seed
        self.random = generator(*self.seed)
        self.shape = fitted(self.random, *self.trials)
        self.data = case_data(self.shape, *(trial.keys(self.shape) for trial in self.trials))

    @cached_property
    def before(self):
        return Evaluated(self.data)

    @cached_property
    def inputs(self):
        return [Input(self, trial, name) for trial in self.trials for name in trial.inputs]

    def _one_of(self, items):
        return [items[self.random.integers(len(items))]] if items else []

    def directions(self):
        for item in self.inputs:
            yield from item.wrong_ways()
            yield from item.silence()

    def continuity(self):
        smooth = [item for item in self.inputs if item.is_continuous and not item.may_jump]
        for item in smooth:
            yield from item.steps()
        for item in self._one_of(smooth):
            yield from item.jumps()

    def spellings(self):
        continuous = [item for item in self.inputs if item.is_continuous]
        for item in self._one_of([item for item in continuous if item.path[0] == "monoliths"]):
            yield from item.in_a_cell()
        for item in self._one_of(continuous):
            yield from item.from_python()
        yield from self._variable_from_python()
        yield from self._problems()

    def _variable_from_python(self):
        model = self.before.problems.dam.model("M1", "1").model
        (name,) = self._one_of([variable.name for variable in model.random if not variable.stated])
        value = 1.02 * float(model.means[name])
        in_file = Evaluated(self.data | {"variables": {name: value}})
        yield from disagreements(f"{name} from Python", in_file, Evaluated(self.before.case.with_variable(name, value)))

    def _problems(self):
        """The checks read the statics, to share them between modes. A method gets the same g from its problem."""
        for name in self.before.problems.names:
            problem = self.before.problems.problem(name)
            margin = self.before.margins[name.situation, name.limit_state]
            occurrence = self.before.problems.dam.situations.assessed[name.situation].occurrence
            with np.errstate(all="ignore"):
                difference = np.abs(problem.g(common_values(problem.model, occurrence)) - margin.g).max()
            if not difference <= ROUNDING * margin.size:
                yield f"the problem of {_place(name[1:])} has another g than its statics"

    def twins(self):
        """The twins of each trial, with the other trial switched on."""
        for trial, partner in (self.trials, self.trials[::-1]):
            keys = partner.keys(self.shape)
            for twin in trial.twins:
                sides = twin.one(self.shape), twin.other(self.shape)
                differ = any(each.modes == Modes.ALL and partner.name in each.beside for each in twin.but)
                if not differ and not any(clash(side, keys) for side in sides):
                    one, other = (Evaluated(case_data(self.shape, keys, side)) for side in sides)
                    yield from disagreements(twin.name, one, other, twin.tolerance, twin.but, [partner])

    def datums(self):
        """With each stated level in turn as the datum, so that it is 0, g and the notices stay as they are."""
        found = sorted(notice.code for notice in notices(self.before.case))
        levels = {get(self.data, path): path for path in _levels(self.data)}
        for level, path in levels.items():
            shape = replace(self.shape, heel=(self.shape.heel[0], self.shape.heel[1] - level))
            for trial in self.trials:
                for name, text in trial.files(shape).items():
                    written(text, name)
            data = case_data(shape, *(trial.keys(shape) for trial in self.trials))
            # The shift leaves a rounding, and only an exact 0 is taken for a level that is not given.
            shifted = Evaluated(with_value(data, path, 0.0))
            name = f"{'.'.join(map(str, path))} at 0"
            yield from disagreements(name, self.before, shifted, SMALL_DIFFERENCE)
            if sorted(notice.code for notice in notices(shifted.case)) != found:
                yield f"{name}: the notices differ"

    def faults(self):
        first, second = self.trials
        if first.name in second.refused_with or second.name in first.refused_with:
            with pytest.raises(pmcd_ot.InputError):
                pmcd_ot.load_case(self.data)
            return []
        return [*self.directions(), *self.continuity(), *self.spellings(), *self.twins()]


def all_pairs():
    """The names of every two trials that one dam can have."""
    shape = fitted(generator())
    keys = {name: trial.keys(shape) for name, trial in sorted(TRIALS.items()) if trial.reshaped or trial.keys(shape)}
    keys = {name: given | TRIALS[name].reshaped for name, given in keys.items()}
    return [(one, other) for one in keys for other in keys if one < other and not clash(keys[one], keys[other])]
