"""What a method receives."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np

from satisfice import tolerances
from satisfice.compiling.forms import Form
from satisfice.errors import LimitReached, SolverError, Unsupported, unknown_name
from satisfice.problem.algebra import (
    Constraint,
    Expression,
    Quantity,
    Unknown,
    as_expression,
    symbol,
)
from satisfice.problem.assembly import unknowns_in
from satisfice.problem.coverage import Coverage
from satisfice.problem.genes import Encoding, encoding_of
from satisfice.problem.integers import IntegerProgram, continuous_objectives, integer_program
from satisfice.problem.known import KnownPoints
from satisfice.problem.parallel import Workers
from satisfice.problem.point import Point, Proof, plan_of
from satisfice.problem.views import Algebra, Goal, Objective
from satisfice.problem.workspace import Question, Workspace
from satisfice.solving.deadline import Deadline

Region = TypeVar("Region")
Item = TypeVar("Item")
Answer = TypeVar("Answer")


class Problem:
    """The active goals as algebra, and a way to solve. No solve leaves anything behind."""

    def __init__(self, workspace: Workspace, cleanup: ExitStack) -> None:
        self._workspace, self._cleanup = workspace, cleanup
        self._workers: dict[Callable[[Any], Any], Workers] = {}
        self._demands = [row for demand in workspace.demands() for row in demand.rows]
        self._known = KnownPoints([item.quantity for item in workspace.algebra])
        for x in workspace.bounds.points:
            self._known.add(Point(x))

    @cached_property
    def goals(self) -> tuple[Goal, ...]:
        """The active goals. One whose best equals its worst is left out.

        Once a method has read them, its solves hold such an objective at its value.
        """
        workspace, active = self._workspace, self._workspace.active
        workspace.holds = not workspace.front
        free = [item for item in active if not item.goal.held] or active
        return tuple(item.as_goal(weight) for item, weight in self._shares(free))

    @property
    def memberships(self) -> tuple[Expression, ...]:
        """The satisfaction of each of `goals`.

        A solve that uses any of them accepts no plan that is worse than a goal's `worst` value.
        """
        return tuple(goal.membership for goal in self.goals)

    @cached_property
    def objectives(self) -> tuple[Objective, ...]:
        """The active objectives, in the model's order, all to be minimised."""
        if not self._workspace.objectives:
            raise Unsupported("This method works on objectives, and none is among the goals.")
        shares = self._shares(self._workspace.objectives)
        return tuple(item.as_objective(weight, self._workspace.aimed) for item, weight in shares)

    @property
    def seed(self) -> int:
        """The only source of randomness that a method may use."""
        return self._workspace.solver.seed

    @property
    def jobs(self) -> int:
        """How many processes `explore` and `map` use."""
        self._workspace.used_jobs = True
        return self._workspace.jobs

    @property
    def seconds(self) -> float | None:
        """The time that the method has left, or None without a limit."""
        return self._workspace.deadline.seconds

    @property
    def max_points(self) -> int:
        """The core stops a front that yields more points than this."""
        return self._workspace.max_points

    @property
    def picked(self) -> bool:
        """True if the user named no back end, so that a method may do without a solver."""
        return self._workspace.picked

    @cached_property
    def has_integers(self) -> bool:
        """Whether some integer variable can take more than one value."""
        arrays = self._workspace.compiled.arrays
        return bool((arrays.lower < arrays.upper)[arrays.integer].any())

    @cached_property
    def continuous_objectives(self) -> tuple[str, ...]:
        """The active objectives that can change by any small amount."""
        return continuous_objectives(self._workspace)

    @property
    def coverage(self) -> Coverage:
        """Where a front method states what it has proved about the plans that it leaves out."""
        return self._workspace.coverage

    def variable(
        self, lower: float = -math.inf, upper: float = math.inf, *, integer: bool = False
    ) -> Expression:
        """A new variable. It is part of the solves that mention it, and of no other."""
        return symbol(Unknown(lower, upper, integer))

    def minimize(
        self,
        *objectives: Expression | float,
        subject_to: Iterable[Constraint] = (),
        slack: Sequence[float] = (),
        gap: float | None = None,
        fixing: Point | None = None,
    ) -> Point:
        """Minimise the first expression, then the next without worsening it, and so on.

        `slack` says by how much each may be worsened after all. `gap` is absolute, and replaces the
        tolerance; `point.bound` tells what was proved. `fixing` keeps a plan's integer variables.
        Raises `Infeasible`, `Unbounded` or `LimitReached`; a method that does not catch them gets
        the right status.
        """
        workspace, rows = self._workspace, list(subject_to)
        if not objectives or not all(isinstance(row, Constraint) for row in rows):
            raise TypeError("give at least one expression, and only constraints in subject_to")
        expressions = [as_expression(objective) for objective in objectives]
        rows += [row for demand in workspace.demands(held=workspace.holds) for row in demand.rows]
        unknowns = unknowns_in([*expressions, *(row.expression for row in rows)])
        on_memberships = any(unknown.is_membership for unknown in unknowns)
        workspace.used_memberships |= on_memberships
        mentioned = self.memberships if on_memberships else ()
        integers = None if fixing is None else plan_of(fixing)
        question = Question(expressions, rows, mentioned, slack, gap, integers=integers)
        workspace.progress()
        # One LP under many costs remembers its own plans.
        if fixing is not None or (gap is not None and not rows and not self.has_integers):
            return workspace.answer(question, fixing)
        point = workspace.answer(question, self._known.best(expressions, rows))
        self._known.add(point)
        return point

    def maximize(
        self,
        *objectives: Expression | float,
        subject_to: Iterable[Constraint] = (),
        slack: Sequence[float] = (),
        gap: float | None = None,
        fixing: Point | None = None,
    ) -> Point:
        """As `minimize`, in the other direction."""
        negated = [-as_expression(objective) for objective in objectives]
        point = self.minimize(*negated, subject_to=subject_to, slack=slack, gap=gap, fixing=fixing)
        return self._workspace.turned(point)

    def improve(self, point: Point) -> Point:
        """A plan that is no worse on any active objective, and efficient on them."""
        workspace, coverage = self._workspace, self.coverage
        steps = np.array([objective.step or 0.0 for objective in self.objectives])
        units = np.array([item.goal.unit for item in workspace.objectives])
        limits, values = coverage.of(point) + steps / 2, coverage.values
        rows = [value <= limit for value, limit in zip(values, limits, strict=True)]
        total = sum((value / unit for value, unit in zip(values, units, strict=True)), Expression())
        gap = max(workspace.tolerance, tolerances.DEFAULT)
        if steps.all() and gap == tolerances.DEFAULT:
            gap = float((steps / units).min())
        question = Question([total], rows + self._demands, gap=tolerances.EXACT_STEP * gap)
        found = workspace.answer(question, point)
        return Point(plan_of(found), _proof=Proof(efficient=True))

    def unlike(self, point: Point) -> Constraint | None:
        """A constraint that some integer variable has another value than in this plan.

        None if an integer variable of the plan lies strictly between its bounds.
        """
        arrays, x = self._workspace.compiled.arrays, plan_of(point)
        signs = arrays.integer * ((x == arrays.lower) * 1.0 - (x == arrays.upper))
        if not signs[arrays.integer & (arrays.lower < arrays.upper)].all():
            return None
        return symbol(Quantity("changes", Form(signs, -float(signs @ x)), 1.0, 1.0)) >= 1

    def payoff_table(self) -> list[Point]:
        """For each active objective, its optimum, with the others then optimised in order."""
        workspace, values = self._workspace, [objective.value for objective in self.objectives]
        bounds = workspace.bounds
        if bounds.is_payoff_table and len(values) == len(bounds.points) and not self._demands:
            exact = not bounds.gap and all(objective.step for objective in self.objectives)
            return [Point(x, _proof=Proof(efficient=exact)) for x in bounds.points]
        return [self.minimize(v, *values[:k], *values[k + 1 :]) for k, v in enumerate(values)]

    def negligible(self, amount: float, of: Expression | None = None) -> bool:
        """Whether a gain, in satisfaction or in the expression `of`, is too small to pursue."""
        return self._workspace.negligible(amount, of)

    def explore(
        self, search: Callable[[Region], Iterable[Point]], regions: Sequence[Region]
    ) -> Iterator[Point]:
        """The points of `search(region)` for every region, in `jobs` processes where possible."""
        self._workspace.used_jobs = True
        workers = Workers(self._workspace, lambda number: search(regions[number]))
        with closing(workers):
            yield from (point for _, point in workers.stream(range(len(regions))))

    def map(self, function: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
        """`function(item)` for every item, in order, in `jobs` processes where possible.

        The processes are copies from the first such call with this function, and serve later ones
        too. So all that changes must be in the items: plain data, or points.
        """
        if function not in self._workers:
            self._workspace.used_jobs = True
            workers = Workers(self._workspace, lambda item: [function(item)])
            self._workers[function] = self._cleanup.enter_context(closing(workers))
        answers = dict(self._workers[function].stream(items))
        return [answers[number] for number in range(len(items))]

    @contextmanager
    def within(self, seconds: float) -> Iterator[None]:
        """A shorter time limit for a block, which then raises `LimitReached`.

        If the block fails while the method still has time, the result's status is not affected, and
        what the block claimed about the front is dropped.
        """
        workspace, outer = self._workspace, self._workspace.deadline
        before = workspace.proved, workspace.gap, workspace.doubt, workspace.complete
        workspace.deadline = Deadline(min(outer.at, Deadline.after(seconds).at))
        try:
            yield
        except (LimitReached, SolverError):
            if not outer.passed:
                workspace.proved, workspace.gap, workspace.doubt, workspace.complete = before
            self.coverage.claim(math.inf)
            raise
        finally:
            workspace.deadline = outer

    def encoding(self) -> Encoding:
        """Genes for evolutionary methods: the family's decoder, or else the generic one."""
        return encoding_of(self._workspace, self._demands)

    def integer_program(self) -> IntegerProgram:
        """The model as arrays over its integer variables.

        Raises `Unsupported` if their values do not determine the other variables.
        """
        return integer_program(self._workspace, self._demands)

    def decision(self, name: str) -> Expression:
        """One of the model's own variables, by a name from `decisions`."""
        compiled, column = self._workspace.compiled, self._column(name)
        coefficients = np.zeros(len(compiled.variables))
        coefficients[column] = 1.0
        step = 1.0 if compiled.arrays.integer[column] else None
        unit = abs(float(compiled.form.scale[column]))
        return symbol(Quantity(name, compiled.normal(Form(coefficients)), unit, step))

    @cached_property
    def decisions(self) -> dict[str, tuple[float, float, bool]]:
        """The model's variables by name: lower bound, upper bound, and whether it is integer."""
        compiled = self._workspace.compiled
        arrays, names = compiled.given.arrays, map(compiled.crisp.names, compiled.variables)
        columns = zip(
            arrays.lower.tolist(), arrays.upper.tolist(), arrays.integer.tolist(), strict=True
        )
        return dict(list(zip(names, columns, strict=True))[: compiled.decisions])

    def point(self, values: Mapping[str, float]) -> Point:
        """A plan that the method built itself. Variables left out are 0. The audit judges it."""
        compiled = self._workspace.compiled
        given = np.zeros(len(compiled.variables))
        for name, value in values.items():
            given[self._column(name)] = value
        return Point(compiled.plan(given))

    def claim_complete(self) -> None:
        """Say that what was yielded is the whole front. It is ignored if a solve hit a limit."""
        self._workspace.complete = True

    def explain(self, approach: str) -> None:
        """Say which way the method chose, and why. It becomes the result's `approach`."""
        self._workspace.approach = approach

    def warn(self, message: str) -> None:
        """Tell the user something about this result."""
        self._workspace.notes.append(message)

    def _column(self, name: str) -> int:
        if name not in self._columns:
            raise KeyError(unknown_name("variable", name, self._columns))
        return self._columns[name]

    @cached_property
    def _columns(self) -> dict[str, int]:
        return {name: column for column, name in enumerate(self.decisions)}

    def _shares(self, items: Sequence[Algebra]) -> list[tuple[Algebra, Callable[[], float]]]:
        """Each with its weight. Reading one is noted, since an unread weight is an ignored wish."""
        total = sum(item.goal.weight for item in items)

        def read(item: Algebra) -> float:
            self._workspace.weighed.update(each.goal.name for each in items)
            return item.goal.weight / total if total else 1 / len(items)

        return [(item, partial(read, item)) for item in items]
