"""F, its derivatives on chosen columns, and points that carry their own Ax."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

import hpgsrn
from hpgsrn.porting import Array

from .columns import NO_ANCHOR, Columns, combine, dots, gram, moments
from .compiling import kernel
from .losses import BENDS, SLOPES, Samples, Z, evaluate

WHOLE_AFTER = 1
"""Least squares forms all of ∇²ψ, for good, once parts of it have cost this many times that."""
_LARGEST_WHOLE = 3000
_NO_COLUMNS, _NO_ENTRIES = np.zeros(0, np.int64), np.zeros(0)


class SparsePoint(NamedTuple):
    """A point x, by its support S. Nothing here depends on λ."""

    S: Array
    u: Array
    """x_S, without zeros."""
    loss: float
    size: float
    """What λ multiplies."""
    magnitude: float
    """Σ‖A_j‖|x_j|, to which the rounding of Ax is in proportion."""
    fit: Array
    """Four numbers for each sample; `losses` names the rows."""

    def F(self, lam: float) -> float:
        return self.loss + lam * self.size

    def on(self, J: Array) -> Array:
        """x_J, for sorted columns that include the support."""
        x = np.zeros(len(J))
        x[J.searchsorted(self.S)] = self.u
        return x


class Derivatives(NamedTuple):
    """A survey: derivatives of the loss ψ(x) = f(Ax) along the sorted columns J, at one point."""

    J: Array
    gradient: Array
    bends: Array
    """The diagonal of ∇²ψ."""
    means: Array
    """How far the intercept falls when x_j grows by 1."""

    def part(self, J: Array) -> "Derivatives":
        """The columns J of a survey of all columns."""
        return Derivatives(J, self.gradient[J], self.bends[J], self.means[J])


class Objective:
    """f(Ax) + λ Σ factor_j·|x_j|^q. It belongs to one run, which may change λ."""

    def __init__(self, problem: hpgsrn.Problem) -> None:
        self.samples = samples = Samples.of(problem)
        anchor = int(samples.weights.argmax()) if samples.has_intercept else NO_ANCHOR
        self.A = Columns.of(problem.A, anchor)
        self.q, self.n = float(problem.q), problem.A.shape[1]
        self.all = np.arange(self.n)
        self.factors = self.norms = np.ones(self.n)
        self.set_lam(float(problem.lam))

        near = np.zeros((4, self.A.m))
        near[Z], near[BENDS] = samples.b, samples.weights
        self.zero = self.at(_NO_COLUMNS, _NO_ENTRIES, near)
        self.survey_at_0 = self._moments(self.zero, self.all)
        self.norms = self.survey_at_0.bends
        """Each column's weighted sum of squares, about its mean if there is an intercept."""
        if samples.is_logistic:  # At 0 the samples' curvatures are in proportion to their weights.
            self.norms = self.norms * (samples.weights.sum() / self.zero.fit[BENDS].sum())
        self.is_finite = math.isfinite(self.norms.sum() + self.zero.loss)
        self._surveyed = self.zero, self.survey_at_0
        """The last point that was surveyed on all columns, and that survey."""
        self._known, self._hessian = _NO_COLUMNS, np.zeros((0, 0))
        """The columns on which a least-squares Hessian was last formed, and that Hessian."""
        self._entries_formed = 0

    def set_lam(self, lam: float) -> None:
        self.lam = lam
        self.lams = lam * self.factors + 1e-290  # It is divided by.

    @cached_property
    def peaks(self) -> Array:
        """A bound on each column's entries, in the rows that have weight."""
        weights, means = self.samples.weights, self.survey_at_0.means
        squares = self.norms + weights.sum() * means**2
        return np.asarray(np.sqrt(squares / weights[weights > 0].min()))

    def at(self, J: Array, x: Array, near: Array | None = None) -> SparsePoint:
        """The point with x_J = x. `near` is the fit of a point close by."""
        (live,) = x.nonzero()
        S, u = J[live], x[live]
        if near is None:
            near = self.zero.fit
        fit = np.zeros((4, self.A.m))
        sums = evaluate(self.A, self.samples, self.factors, self.norms, self.q, S, u, near, fit)
        return SparsePoint(S, u, *sums, fit)

    def start(self, x0: Array) -> SparsePoint:
        """Without the entries that are too small to move Ax, whose derivatives could overflow."""
        is_felt = abs(x0) * np.sqrt(self.norms) > 1e-20 * math.sqrt(self.zero.loss)
        return self.at(self.all, x0 * is_felt) if is_felt.any() else self.zero

    def F(self, point: SparsePoint) -> float:
        return point.loss + self.lam * point.size

    def lower(self, first: SparsePoint, second: SparsePoint) -> SparsePoint:
        """The second only if it is lower by more than rounding."""
        return second if self.F(second) < self.F(first) - self.noise(first) else first

    def noise(self, point: SparsePoint) -> float:
        """The rounding of F: that of its sum, and that which Ax passes on."""
        F = self.F(point)
        return 2e-14 * F + 2e-15 * math.sqrt(F) * point.magnitude

    def survey(self, point: SparsePoint, J: Array) -> Derivatives:
        """The derivatives along the sorted columns J, which may be `self.all`."""
        last_point, last_survey = self._surveyed
        if point is last_point:
            return self._part(last_survey, J)
        if not len(point.S):
            return self._part(self.survey_at_0, J)
        if self.samples.is_logistic:
            survey = self._moments(point, J)
        else:
            _, _, bends, means = self.survey_at_0
            if J is not self.all:
                bends, means = bends[J], means[J]
            survey = Derivatives(J, dots(self.A, J, point.fit[SLOPES]), bends, means)
        if J is self.all:
            self._surveyed = point, survey
        return survey

    def _part(self, whole: Derivatives, J: Array) -> Derivatives:
        return whole if J is self.all else whole.part(J)

    def _moments(self, point: SparsePoint, J: Array) -> Derivatives:
        return Derivatives(J, *moments(self.A, J, point.fit[SLOPES], point.fit[BENDS]))

    def known_hessian(self, J: Array) -> Array | None:
        """A copy of ∇²ψ on J, if the loss is least squares and the last one formed covers J."""
        if len(J) > len(self._known):
            return None
        G = np.empty((len(J), len(J)))
        is_covered = _restrict(self._hessian, self._known, J, G)
        return G if is_covered else None

    def hessian(self, point: SparsePoint, survey: Derivatives) -> Array:
        """∇²ψ on the survey's columns. The caller must not write to it."""
        if (G := self.known_hessian(survey.J)) is not None:
            return G
        if self.samples.is_logistic:
            return self._form_hessian(point, survey)
        self._entries_formed += len(survey.J) ** 2
        if self.n <= _LARGEST_WHOLE and self._entries_formed >= WHOLE_AFTER * self.n**2:
            self._known, self._hessian = self.all, self._form_hessian(point, self.survey_at_0)
            return self.hessian(point, survey)
        self._known, self._hessian = survey.J, self._form_hessian(point, survey)
        return self._hessian

    def _form_hessian(self, point: SparsePoint, survey: Derivatives) -> Array:
        G = gram(self.A, survey.J, point.fit[BENDS])
        if self.samples.has_intercept:
            scaled = survey.means * math.sqrt(point.fit[BENDS].sum())
            G -= scaled[:, None] * scaled
        diagonal_of(G)[:] = survey.bends
        return G

    def hessian_cost(self, J: Array) -> float:
        """Roughly, to form and factor ∇²ψ on J, in units of one product with those columns."""
        size, m = len(J), self.A.m
        if size < 30:
            return 5
        if self.A.is_dense:
            return 4 + size / 8 + size**2 / (15 * m)
        entries = self.A.entries(J)
        return 4 + entries / m + size**3 / (60 * (entries + m + 5000))

    def hessian_times(self, point: SparsePoint, survey: Derivatives, v: Array) -> Array:
        z = np.full(self.A.m, -(survey.means @ v))
        combine(self.A, survey.J, v, z)
        return dots(self.A, survey.J, point.fit[BENDS] * z)


def diagonal_of(G: Array) -> Array:
    """A view that can be written to, for a square array in C order."""
    return G.ravel()[:: len(G) + 1]


@kernel
def _restrict(G: Array, known: Array, J: Array, out: Array) -> bool:
    """Copy the rows and columns J of G, which is on the columns `known`, unless it lacks one."""
    row = 0
    for k in range(len(known)):
        if row < len(J) and known[k] == J[row]:
            place = 0
            for l in range(k + 1):
                if known[l] == J[place]:
                    out[row, place] = out[place, row] = G[k, l]
                    place += 1
            row += 1
    return row == len(J)
