"""A compiled model: the arrays that every later solve builds on."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from satisfice.compiling.forms import Form
from satisfice.compiling.hidden import hidden_penalties
from satisfice.compiling.origins import distant_origin
from satisfice.compiling.steps import step_of
from satisfice.modelling.crisp import CrispModel
from satisfice.solving.accounts import without_accounts
from satisfice.solving.largest import LargestColumn, settled
from satisfice.solving.normal import NormalForm, normal_form
from satisfice.solving.protocol import Arrays, Vector


@dataclass(frozen=True, eq=False)
class Given:
    """The model in the user's units. Row i is the crisp model's row i, and the cost is zero."""

    arrays: Arrays
    objectives: list[Form]
    soft: list[Form]
    largest: tuple[LargestColumn, ...]


class Compiled:
    """A model in normal form, with every objective minimised. A plan `x` is a point of `arrays`.

    Its columns are those of `variables`, and then the slacks of any penalised rows.
    """

    def __init__(self, crisp: CrispModel, variables: list[Any], given: Given) -> None:
        self.crisp, self.given = crisp, given
        self.variables = variables
        """The Pyomo variable of each column. Those of `largest` come last."""
        costs = [form.coefficients for form in given.objectives]
        self._plain, self._accounts = without_accounts(given.arrays, costs, given.largest)
        self.form: NormalForm = normal_form(self._plain, given.largest)
        self.spelt_out = [self._unaccounted(form) for form in given.objectives]
        """The user's objectives, with each account replaced by its definition."""
        fixed = np.where(self.form.arrays.lower == self.form.arrays.upper, self.form.shift, np.nan)
        costs = [form.coefficients for form in self.spelt_out]
        self.steps = step_of(costs, self._plain, fixed, given.largest)
        """Per objective, a number that divides the difference of any two values, or None."""
        found = hidden_penalties(self._plain, self.form, self.spelt_out, self.steps, given.largest)
        self._short = found.shortfalls if found else None
        if found:
            self.form = normal_form(found.arrays, given.largest, found.origin)
        elif (origin := distant_origin(self._plain, self.form, self.spelt_out)).any():
            self.form = normal_form(self._plain, given.largest, origin)
        forms = [self._scaled(form) for form in (found.objectives if found else self.spelt_out)]
        self.arrays = self.form.arrays
        self.largest = tuple(map(self.form.largest, given.largest))
        self.soft = [self.normal(form) for form in given.soft]
        self.objectives = [replace(form, constant=0.0) for form in forms]
        """In the user's units, but without their constants, which would swallow digits."""
        self.constants = [form.constant for form in forms]

    @property
    def decisions(self) -> int:
        """How many columns are the user's own variables."""
        return len(self.variables) - len(self.largest)

    def normal(self, form: Form) -> Form:
        """A function of the user's variables as a function of a plan."""
        return self._scaled(self._unaccounted(form))

    def _scaled(self, form: Form) -> Form:
        padding = np.zeros(len(self.form.scale) - len(form.coefficients))
        coefficients, constant = self.form.linear(np.append(form.coefficients, padding))
        return Form(coefficients, form.constant + constant, form.blur)

    def _unaccounted(self, form: Form) -> Form:
        for accounts in self._accounts:
            row, gained = accounts.replaced(sparse.csr_array(form.coefficients[None]))
            form = Form(row.toarray()[0], form.constant + float(gained[0]))
        return form

    def values(self, x: Vector) -> Vector:
        """A plan in the user's units: the value of each of `variables`."""
        values = self.form.outward(x)[..., : len(self.variables)]
        for accounts in reversed(self._accounts):
            values = accounts.filled(values)
        return values

    def plan(self, values: Vector) -> Vector:
        """The plan with these values of `variables`. Integers are rounded, and sums worked out."""
        arrays = self.arrays
        values = np.where(self._plain.integer, np.rint(values), values)
        x = self.form.inward(self._short.filled(values) if self._short else values)
        for accounts in self._accounts:
            x[accounts.columns] = 0.0
        inside = np.clip(x, arrays.lower, arrays.upper)
        return settled(np.where(np.isclose(x, inside, 1e-12, 1e-12), inside, x), self.largest)

    def named(self, x: Vector) -> dict[str, float]:
        """The non-zero variables of a plan. Integers are `int`."""
        values = self.values(x)[: self.decisions]
        columns = np.flatnonzero(values)
        names, integer = self._names, self.arrays.integer[columns].tolist()
        for j in columns[names[columns] == ""].tolist():
            names[j] = self.crisp.names(self.variables[j])
        found = zip(names[columns].tolist(), values[columns].tolist(), integer, strict=True)
        return {name: int(value) if whole else value for name, value, whole in found}

    @cached_property
    def _names(self) -> np.ndarray:
        """Those that were needed so far. A front's plans need the same ones again and again."""
        return np.full(self.decisions, "", object)
