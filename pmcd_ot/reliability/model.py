"""Named variables and their joint distribution (the Nataf model, and copulas)."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache, partial

import numpy as np
import openturns as ot

from pmcd_ot.arrays import Array, Real
from pmcd_ot.reliability.copula import Copula, CopulaError, Rosenblatt, copulas_among
from pmcd_ot.reliability.derived import Truncated, truncated_score
from pmcd_ot.reliability.families import Lognormal, Normal
from pmcd_ot.reliability.marginal import Constant, Marginal
from pmcd_ot.reliability.spatial import Patch
from pmcd_ot.reliability.updating import Posterior

Correlations = Mapping[tuple[str, str], float]
# The step in standard space with which the slopes of a copula are taken.
_SLOPE_STEP = 1e-2


@dataclass(frozen=True)
class Variable:
    """A basic variable.

    Attributes:
        name: The name under which g reads it.
        marginal: Its distribution, which may be a constant.
        unit: Its unit, for reports.
        origin: The clause, test data or override that it came from.
        limit: The name of another variable at which this one is truncated from above.
        renewed: Whether it is drawn anew each year, and not once for life.
        shared: Whether it is one variable for all monoliths.
        assumed: Those of `renewed` and `shared` that a user's own variable leaves open.
        stated: Whether the user said anything of its distribution.
        departs: Whether what the user said departs from the model code.
        kind: Tells variables of one name apart that have different priors.
        owner: The situation whose own level or load it is; empty for any other variable.
        correlation_length: θ [m] as the case states it.
        tests: The posterior that it has from test results.
        patch: Its place in a random field, where a correlation length acts.
    """

    name: str
    marginal: Marginal
    unit: str = ""
    origin: str = ""
    limit: str | None = None
    renewed: bool = False
    shared: bool = False
    assumed: frozenset[str] = frozenset()
    stated: bool = False
    departs: bool = False
    kind: str = ""
    owner: str = ""
    correlation_length: float | None = None
    tests: Posterior | None = field(default=None, compare=False)
    patch: Patch | None = field(default=None, compare=False)

    @property
    def is_random(self) -> bool:
        return not isinstance(self.marginal, Constant)


@cache
def _quadrature() -> tuple[Array, Array]:
    scores, weights = np.polynomial.hermite_e.hermegauss(48)
    return scores, weights / weights.sum()


def pearson_correlation(first: Marginal, second: Marginal, rho: float) -> float:
    """Pearson correlation of two variables whose normal scores have the correlation `rho`."""
    scores, weights = _quadrature()

    def reduced(marginal: Marginal, at: Array) -> Array:
        values = marginal.from_standard(scores)
        mean = weights @ values
        return (marginal.from_standard(at) - mean) / math.sqrt(weights @ (values - mean) ** 2)

    partner = reduced(second, rho * scores[:, None] + math.sqrt(1 - rho**2) * scores)
    return float((weights * reduced(first, scores)) @ partner @ weights)


@lru_cache(maxsize=4096)
def normal_correlation(first: Marginal, second: Marginal, pearson: float) -> float:
    """Correlation of the normal scores that gives two variables their Pearson correlation.

    OpenTURNS converts only rank correlations.
    """
    if pearson == 0 or (isinstance(first, Normal) and isinstance(second, Normal)):
        return pearson
    for marginal in (first, second):
        if not marginal.has_variance:
            raise ValueError(f"{marginal.describe()} has no finite sd, and so no Pearson correlation")
        if marginal.has_steps:
            raise ValueError(
                f"{marginal.describe()} is not continuous, and only continuous variables can be correlated"
            )
    from scipy.optimize import brentq

    resulting = partial(pearson_correlation, first, second)
    least = resulting(-1.0)
    most = resulting(1.0)
    if not least < pearson < most:
        raise ValueError(f"these distributions allow only correlations from {least:.3f} to {most:.3f}")
    return float(brentq(lambda rho: resulting(rho) - pearson, -1.0, 1.0, xtol=1e-12))


def tied_groups(names: Sequence[str], ties: Iterable[Sequence[str]]) -> list[tuple[str, ...]]:
    """Return the names in the smallest groups that keep each tie together, in their order."""
    group_of = {name: {name} for name in names}
    for tie in ties:
        joined = {member for name in tie for member in group_of.get(name, ())}
        group_of |= dict.fromkeys(joined, joined)
    position = {name: index for index, name in enumerate(names)}
    return list(dict.fromkeys(tuple(sorted(group_of[name], key=position.__getitem__)) for name in names))


@dataclass(frozen=True, eq=False)
class Model:
    """The joint distribution of basic variables. Standard space has one axis for each random one, in order.

    Attributes:
        variables: All variables, random and constant.
        correlations: Pearson correlations by pair of names.
        copulas: The copulas, without the names that are not random here. Where a system correlates their variables
            between monoliths, the correlation acts before the copula does.
    """

    variables: tuple[Variable, ...]
    correlations: Correlations = field(default_factory=dict)
    copulas: tuple[Copula, ...] = ()

    def __post_init__(self) -> None:
        if self.copulas:
            object.__setattr__(self, "copulas", copulas_among(self.copulas, self.axis))

    @cached_property
    def by_name(self) -> dict[str, Variable]:
        return {variable.name: variable for variable in self.variables}

    @cached_property
    def random(self) -> tuple[Variable, ...]:
        return tuple(variable for variable in self.variables if variable.is_random)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(variable.name for variable in self.random)

    @cached_property
    def axis(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.names)}

    @cached_property
    def constants(self) -> dict[str, Real]:
        # numpy floats, so that a division by zero gives infinity and no exception
        return {v.name: np.float64(v.marginal.moments[0]) for v in self.variables if not v.is_random}

    @cached_property
    def correlation(self) -> Array | None:
        """Correlation matrix of the normal scores; None without correlations. It says nothing of the `copulas`."""
        pairs = {pair: r for pair, r in self.correlations.items() if r and set(pair) <= self.axis.keys()}
        if not pairs:
            return None
        tied = {name for v in self.random if v.limit for name in (v.name, v.limit)}
        matrix = np.eye(len(self.names))
        for (first, second), pearson in pairs.items():
            try:
                if tied & {first, second}:
                    raise ValueError("a variable with a random upper limit, or that limit, cannot be correlated")
                rho = normal_correlation(self.by_name[first].marginal, self.by_name[second].marginal, pearson)
            except ValueError as error:
                raise ValueError(f"correlation {pearson:g} of {first} and {second}: {error}") from None
            matrix[self.axis[first], self.axis[second]] = matrix[self.axis[second], self.axis[first]] = rho
        return matrix

    @cached_property
    def dependent_groups(self) -> tuple[tuple[str, ...], ...]:
        """The random variables in groups that are independent of each other, in the model's order.

        A variable that depends on no other is a group of its own. The axes of a group in standard space decide the
        values of its variables, and of no others.
        """
        ties: list[tuple[str, ...]] = [pair for pair, pearson in self.correlations.items() if pearson]
        ties += [(variable.name, variable.limit) for variable in self.random if variable.limit]
        ties += [copula.names for copula in self.copulas]
        return tuple(tied_groups(self.names, ties))

    @cached_property
    def cholesky(self) -> Array | None:
        if self.correlation is None:
            return None
        try:
            return np.asarray(np.linalg.cholesky(self.correlation), dtype=float)
        except np.linalg.LinAlgError:
            raise ValueError("the correlations contradict each other: their matrix is not positive definite") from None

    @cached_property
    def _correlated(self) -> set[str]:
        return {name for pair, pearson in self.correlations.items() if pearson for name in pair}

    @property
    def correlates_copulas(self) -> bool:
        """Whether a variable of a copula has a correlation too."""
        return any(self._correlated.intersection(copula.names) for copula in self.copulas)

    @cached_property
    def rosenblatt(self) -> Rosenblatt:
        return Rosenblatt(self.copulas, self.axis)

    def scores(self, points: Array) -> Array:
        """Correlated normal scores of points in standard space, one point per row."""
        scores = points if self.cholesky is None else points @ self.cholesky.T
        return self.rosenblatt.scores(scores) if self.copulas else scores

    def points(self, scores: Array) -> Array:
        """The inverse of `scores`."""
        if self.copulas:
            scores = self.rosenblatt.points(scores)
        return scores if self.cholesky is None else np.asarray(np.linalg.solve(self.cholesky, scores.T).T, dtype=float)

    def jacobian(self, point: Array) -> Array | None:
        """The change of each score (a row) along each axis of standard space at a point; None if they are the same."""
        if not self.copulas:
            return self.cholesky
        steps = _SLOPE_STEP * np.eye(len(point))
        slopes = (self.scores(point + steps) - self.scores(point - steps)).T / (2 * _SLOPE_STEP)
        # At the edge of a copula's support a score stands still, and the matrix must still have an inverse.
        np.fill_diagonal(slopes, np.maximum(slopes.diagonal(), 1e-9))
        return slopes

    def values(self, scores: Array) -> dict[str, Real]:
        """Physical values of all variables. Call with numpy's warnings off: tails may be infinite."""
        values = dict(self.constants)
        columns = scores.T
        if len(columns) != len(self.random):
            raise ValueError(f"the model has {len(self.random)} random variables, but got {len(columns)} scores")
        # By index, since numpy ends a loop over an array with an exception, which is slow.
        for axis, variable in enumerate(self.random):
            if variable.limit is None:
                values[variable.name] = variable.marginal.from_standard(columns[axis])
        for variable in self._limited:
            high = variable.marginal.to_standard(values[variable.limit or ""])
            score = truncated_score(columns[self.axis[variable.name]], -np.inf, high)
            values[variable.name] = variable.marginal.from_standard(score)
        return values

    @cached_property
    def _limited(self) -> tuple[Variable, ...]:
        return tuple(variable for variable in self.random if variable.limit)

    def values_at(self, point: Array) -> dict[str, float]:
        with np.errstate(all="ignore"):
            values = self.values(self.scores(point[None, :]))
        return {name: float(np.ravel(value)[0]) for name, value in values.items()}

    def moments(self, name: str) -> tuple[float, float]:
        """Mean and sd of a variable, with a random upper limit held at its own mean."""
        variable = self.by_name[name]
        if variable.limit and variable.is_random:
            return _truncated(variable.marginal, self.moments(variable.limit)[0]).moments
        return variable.marginal.moments

    @cached_property
    def means(self) -> dict[str, Real]:
        return {name: np.float64(self.moments(name)[0]) for name in self.by_name}

    def restricted(self, names: Iterable[str]) -> Model:
        """The model of these variables alone, and of the limits that they need."""
        kept = {name for name in names if name in self.by_name}
        kept |= {limit for name in kept if (limit := self.by_name[name].limit)}
        pairs = {pair: r for pair, r in self.correlations.items() if set(pair) <= kept}
        variables = tuple(self.by_name[name] for name in sorted(kept, key=self._order.__getitem__))
        return Model(variables, pairs, self.copulas)

    @cached_property
    def _order(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.by_name)}

    def with_marginal(self, name: str, marginal: Marginal) -> Model:
        variables = tuple(replace(v, marginal=marginal) if v.name == name else v for v in self.variables)
        return replace(self, variables=variables)

    def in_standard_space(self) -> Model:
        """Return the model of the axes of standard space: independent standard normal variables of the same names."""
        return Model(tuple(Variable(name, Normal(0.0, 1.0)) for name in self.names))

    def in_scores(self) -> Model:
        """Return the model of the normal scores: the same standard space, with standard normal variables."""
        variables = self.in_standard_space().variables
        if self.correlation is None:
            return Model(variables, copulas=self.copulas)
        rows, columns = np.nonzero(np.triu(self.correlation, 1))
        pairs = {(self.names[i], self.names[j]): self.correlation[i, j] for i, j in zip(rows, columns, strict=True)}
        return Model(variables, pairs, self.copulas)

    def to_openturns(self) -> ot.Distribution:
        """The joint distribution; its description gives the order of the variables."""
        if self.correlates_copulas:
            raise ValueError("OpenTURNS has no distribution of correlated copulas; use that of standard space")
        tied = [v for v in self._limited if v.limit in self.axis]
        taken = {name for v in tied for name in (v.name, v.limit)}
        taken |= {name for copula in self.copulas for name in copula.names}
        free = self.restricted(name for name in self.names if name not in taken)
        blocks = []
        names = list(free.names)
        if free.names:
            copula = ot.IndependentCopula(len(free.names))
            if free.correlation is not None:
                copula = ot.NormalCopula(ot.CorrelationMatrix(free.correlation))
            blocks.append(self._joined(free.names, copula))
        for own in self.copulas:
            blocks.append(self._joined(own.names, own.distribution))
            names += own.names
        for variable in tied:
            limit = self.by_name[variable.limit or ""]
            blocks.append(_limited_pair(variable.marginal, limit.marginal))
            names += [limit.name, variable.name]
        if not blocks:
            raise ValueError("every variable is constant, so there is no distribution")
        joint = ot.Distribution(blocks[0] if len(blocks) == 1 else ot.BlockIndependentDistribution(blocks))
        joint.setDescription(names)
        return joint

    def _joined(self, names: Iterable[str], copula: ot.Distribution) -> ot.Distribution:
        """The joint distribution of variables that have no random upper limit."""
        variables = [self.by_name[name] for name in names]
        marginals = [_truncated(v.marginal, self.moments(v.limit)[0]) if v.limit else v.marginal for v in variables]
        return ot.JointDistribution([marginal.to_openturns() for marginal in marginals], copula)

    def check_copulas(self) -> None:
        """Raise `CopulaError` if a variable cannot be in its copula."""
        if not self.copulas:
            return
        limited = {name: v for v in self._limited if v.limit in self.axis for name in (v.name, v.limit)}
        for copula in self.copulas:
            for name in copula.names:
                if name in self._correlated:
                    cause = f"{name} has a correlation too, under correlations; put its partner in the copula instead"
                elif name in limited:
                    cause = (
                        f"{limited[name].name} is truncated at the random {limited[name].limit}, so neither can be in "
                        f"a copula; give {limited[name].limit} a constant value"
                    )
                elif self.by_name[name].marginal.has_steps:
                    cause = f"{name} is not continuous, and a copula ties only continuous variables"
                else:
                    continue
                raise CopulaError(cause)
        _ = self.rosenblatt.steps


@lru_cache(maxsize=256)
def _truncated(marginal: Marginal, upper: float) -> Marginal:
    return Truncated(marginal, upper=upper)


def _limited_pair(marginal: Marginal, limit: Marginal) -> ot.Distribution:
    """Joint distribution of a random upper limit and the variable truncated at it."""
    lowest = 0.0 if isinstance(marginal, Lognormal) else float(marginal.from_standard(-8.0))
    parent = marginal.to_openturns()
    truncated = ot.TruncatedDistribution(parent, ot.Interval(lowest, max(limit.moments[0], lowest + 1)))
    fixed = [repr(float(value)) for value in truncated.getParameter()][:-1]
    least = float(marginal.from_standard(-7.0))
    link = ot.SymbolicFunction(["limit"], [*fixed, f"max(limit, {least!r})"])
    return ot.JointByConditioningDistribution(truncated, limit.to_openturns(), link)
