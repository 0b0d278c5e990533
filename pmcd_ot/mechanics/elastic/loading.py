"""The nodal forces of loads, as sums of patterns that are worked out once."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from pmcd_ot.arrays import Array, Indices, Real
from pmcd_ot.mechanics.elastic.concrete import Concrete
from pmcd_ot.mechanics.elastic.mesh import rotation, to_base
from pmcd_ot.mechanics.elastic.springs import gauss_points
from pmcd_ot.mechanics.face import Face
from pmcd_ot.mechanics.forces import Force
from pmcd_ot.mechanics.section import Base
from pmcd_ot.mechanics.spreads import FacePressure, LineOfAction, PointForce, Spread

# Patterns are tabled at this many steps over the section's size, for points and for water levels.
POINT_STEPS = 48
LEVEL_STEPS = 64


class Grid(NamedTuple):
    """Evenly spaced places, over which a value in between is shared by a quadratic B-spline."""

    first: float
    step: float
    size: int

    @staticmethod
    def over(low: float, high: float, step: float) -> Grid:
        return Grid(low - 2 * step, step, int(np.ceil((high - low) / step)) + 5)

    @property
    def places(self) -> Array:
        return self.first + self.step * np.arange(self.size)

    def clip(self, value: Real) -> Array:
        return np.clip(np.nan_to_num(value), self.first + self.step, self.first + self.step * (self.size - 2))

    def shares(self, value: Real) -> tuple[Indices, Array]:
        """Returns three places for each value and their weights, which vary smoothly, as FORM needs."""
        position = (np.atleast_1d(self.clip(value)) - self.first) / self.step
        nearest = np.rint(position)
        off = position - nearest
        weights = np.column_stack([(0.5 - off) ** 2 / 2, 0.75 - off**2, (0.5 + off) ** 2 / 2])
        return nearest.astype(int)[:, None] + np.arange(-1, 2), weights


class Patterns(NamedTuple):
    """Loads as rows: their nodal forces, the same condensed, and their resultants as in `Force`."""

    nodal: csr_array
    condensed: Array
    resultants: Array


class Term(NamedTuple):
    """Some rows of `patterns`, and how much of each acts: one line of `amounts` for each sample, or one for all."""

    patterns: Patterns
    rows: Indices
    amounts: Array


def _term(patterns: Patterns, rows: Indices, amounts: Array) -> Term:
    """The term in which each sample has its own few `rows`."""
    if len(rows) == 1:
        return Term(patterns, rows[0], amounts)
    used = np.zeros(len(patterns.condensed), dtype=bool)
    used[rows] = True
    dense = np.zeros((len(rows), used.sum()))
    np.put_along_axis(dense, (np.cumsum(used) - 1)[rows], amounts, axis=1)
    return Term(patterns, np.flatnonzero(used), dense)


def _with_factors(patterns: Patterns, rows: Indices, weights: Array, factors: Sequence[Real]) -> Term:
    """The term of patterns that come in equal blocks, one block for each factor."""
    block = len(patterns.condensed) // len(factors)
    acting = [index for index, factor in enumerate(factors) if np.any(factor)] or [0]
    amounts = np.broadcast_arrays(*(weights * np.reshape(factors[index], (-1, 1)) for index in acting))
    return _term(patterns, np.hstack([rows + index * block for index in acting]), np.hstack(amounts))


def _acts(spread: Spread) -> bool:
    if isinstance(spread, LineOfAction):
        return True
    wet = not isinstance(spread, FacePressure) or np.any(spread.level > spread.face.foot)
    return bool(wet and (np.any(spread.horizontal) or np.any(spread.vertical)))


def _merged(spreads: Sequence[Spread]) -> list[Spread]:
    """The spreads, with neighbours added up that press on one face from one level, as the water's two parts do."""
    merged: list[Spread] = []
    for spread in spreads:
        last = merged[-1] if merged else None
        if isinstance(spread, FacePressure) and isinstance(last, FacePressure):
            alike = (spread.face, spread.power, spread.soil) == (last.face, last.power, last.soil)
            if alike and np.array_equal(spread.level, last.level):
                horizontal = last.horizontal + spread.horizontal
                vertical = last.vertical + spread.vertical
                merged[-1] = last._replace(horizontal=horizontal, vertical=vertical)
                continue
        merged.append(spread)
    return merged


class Loading:
    """Turns spreads into terms.

    A condensed row has the forces on the base's nodes and, last, the movement of the crest on a fixed base.
    """

    def __init__(self, concrete: Concrete, base: Base, at_crest: Array) -> None:
        self.concrete = concrete
        self.base = base
        self._condense = np.column_stack([concrete.extension, concrete.on_fixed_base(at_crest)])
        self._faces: dict[tuple[Face, float, bool], tuple[Grid, Patterns]] = {}

        corners = concrete.mesh.points @ rotation(base).T + base.heel
        self._low = corners.min(axis=0)
        self._high = corners.max(axis=0)
        self._step = float((self._high - self._low).max()) / POINT_STEPS
        self._x, self._z = (Grid.over(low, high, self._step) for low, high in zip(self._low, self._high, strict=True))
        grid = np.stack(np.meshgrid(self._x.places, self._z.places, indexing="ij"), axis=-1).reshape(-1, 2)
        self._points = self._patterns(vstack(self.unit_forces(grid)))

        points, volumes = concrete.volumes()
        points = points @ rotation(base).T + base.heel
        self._centroid = volumes @ points / volumes.sum()
        dx, dz = (points - self._centroid).T
        push, press, _ = self.unit_forces(points)
        fields = np.array([volumes @ push, volumes @ press, (volumes * dz) @ push + (volumes * dx) @ press])
        # Recombined to a unit horizontal force, a unit vertical force and a unit moment about the toe.
        self._body = self._patterns(np.linalg.solve(self._patterns(fields).resultants, fields))

    def unit_forces(self, points: Array) -> tuple[csr_array, csr_array, csr_array]:
        """Returns the nodal forces of a unit horizontal force, vertical force and moment at each point (x, z)."""
        along, across, couple = self.concrete.unit_forces(to_base(self.base, points))
        cos, sin = self.base.cos, self.base.sin
        return cos * along - sin * across, -sin * along - cos * across, couple

    def _patterns(self, nodal: Array | csr_array) -> Patterns:
        rows = csr_array(nodal)
        base = self.base
        count = len(self.concrete.nodes)
        condensed = rows @ self._condense
        across = condensed[:, :count]
        along = condensed[:, count:-1].sum(axis=1)
        lift = across.sum(axis=1)
        moment = across @ (self.concrete.nodes - base.length)
        resultants = [along * base.cos - lift * base.sin, -along * base.sin - lift * base.cos, moment]
        return Patterns(rows, condensed, np.column_stack(resultants))

    def _face_patterns(self, face: Face, power: float, soil: bool) -> tuple[Grid, Patterns]:
        """The horizontal and then the vertical pressure, for each of a grid of levels."""
        foot, rise, sill, push, press, arm, _, run = face.edges.T
        pieces = np.ceil(2 * np.hypot(rise, run) / self._step).astype(int).clip(1)
        rules = [gauss_points(np.linspace(0, 1, count + 1)) for count in pieces]
        shares, lengths = np.hstack(rules)
        edge = np.repeat(np.arange(len(foot)), 3 * pieces)
        x = (self.base.toe[0] - arm)[edge] + shares * run[edge]
        z = foot[edge] + shares * rise[edge]
        grid = Grid.over(z.min(), z.max(), max(np.ptp(z), self._step) / LEVEL_STEPS)
        depth = grid.places[:, None] - z
        wet = grid.places[:, None] > np.maximum(z, sill[edge])
        pressure = np.where(wet, np.abs(depth) ** power, 0.0) * lengths
        horizontal, vertical, _ = self.unit_forces(np.column_stack([x, z]))
        press = np.maximum(press, 0.0) if soil else press
        nodal = np.vstack([(pressure * push[edge]) @ horizontal, (pressure * press[edge]) @ vertical])
        return grid, self._patterns(nodal)

    def _on_face(self, spread: FacePressure) -> Term:
        key = spread.face, spread.power, spread.soil
        if key not in self._faces:
            self._faces[key] = self._face_patterns(*key)
        grid, patterns = self._faces[key]
        rows, weights = grid.shares(spread.level)
        # Above the face, the pressure goes on growing as it did over the last step.
        above = np.maximum(spread.level - grid.clip(spread.level), 0.0) / grid.step
        weights += np.reshape(above, (-1, 1)) * [-0.5, 0.0, 0.5]
        return _with_factors(patterns, rows, weights, (spread.horizontal, spread.vertical))

    def _at_point(self, spread: PointForce) -> Term:
        columns, across = self._x.shares(spread.x)
        levels, upward = self._z.shares(spread.z)
        rows = (columns[:, :, None] * self._z.size + levels[:, None, :]).reshape(-1, 9)
        weights = (across[:, :, None] * upward[:, None, :]).reshape(-1, 9)
        dx = spread.x - self._x.clip(spread.x)
        dz = spread.z - self._z.clip(spread.z)
        couple = -spread.vertical * dx - spread.horizontal * dz
        return _with_factors(self._points, rows, weights, (spread.horizontal, spread.vertical, couple))

    def _located(self, force: Force) -> PointForce:
        x, z = self._centroid
        toe = self.base.toe
        moment = force.moment - force.vertical * (toe[0] - x) + force.horizontal * (z - toe[1])
        shift = moment / np.maximum(force.horizontal**2 + force.vertical**2, 1e-100)
        x = np.clip(x - shift * force.vertical, self._low[0], self._high[0])
        z = np.clip(z - shift * force.horizontal, self._low[1], self._high[1])
        return PointForce(x, z, force.horizontal, force.vertical)

    def terms(self, applied: Force, spreads: Sequence[Spread]) -> list[Term]:
        """Returns terms that add up to `applied`: one for each spread, and the rest on all the concrete."""
        terms = []
        for spread in filter(_acts, _merged(spreads)):
            known = self._located(spread.force) if isinstance(spread, LineOfAction) else spread
            terms.append(self._at_point(known) if isinstance(known, PointForce) else self._on_face(known))
        rest = np.column_stack(np.broadcast_arrays(*applied[:3]))
        for patterns, rows, amounts in terms:
            rest = rest - amounts @ patterns.resultants[rows]
        return [*terms, Term(self._body, np.arange(3), rest)]


def work(terms: Sequence[Term], influence: Array) -> Array:
    """Returns each sample's condensed forces times the columns of `influence`."""
    shared = sum(term.amounts @ term.patterns.condensed[term.rows] for term in terms if len(term.amounts) == 1)
    own = [term for term in terms if len(term.amounts) > 1]
    if not own:
        return shared @ influence
    rows = np.vstack([term.patterns.condensed[term.rows] for term in own])
    found = np.linalg.multi_dot([np.hstack([term.amounts for term in own]), rows, influence])
    return found if len(own) == len(terms) else found + shared @ influence


def nodal_forces(terms: Sequence[Term]) -> Array:
    """Returns the forces on all nodes of a single sample."""
    return np.sum([amounts[0] @ patterns.nodal[rows] for patterns, rows, amounts in terms], axis=0)
