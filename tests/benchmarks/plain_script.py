"""The baseline: what a researcher would write with Pyomo alone.

One `SolverFactory("highs")` object is kept for all solves, so Pyomo updates the solver's model in
place. The bounds are computed once. Nothing is audited.
"""

import math
from contextlib import contextmanager

import pyomo.environ as pyo


class PlainScript:
    """`soft` lists (expression, corners); `shapes` maps an objective to its concave shape."""

    def __init__(self, model, *, gap, rule="payoff", soft=(), shapes=None, uncertain=()):
        self.model, self.solver = model, pyo.SolverFactory("highs")
        self.solver.options["mip_rel_gap"], self.solver.options["threads"] = gap, 1
        self.f = {}
        for objective in list(model.component_data_objects(pyo.Objective)):
            self.f[objective.name] = int(objective.sense) * objective.expr
            objective.deactivate()
        model.target, model.supports = pyo.Objective(expr=0), pyo.ConstraintList()
        for expression, corners in soft:
            model.supports.add((corners[0], expression, corners[3]))
        self.soft, self.shapes, self.uncertain = soft, shapes or {}, uncertain
        self.best, self.worst = self._bounds(rule)

    def minimise(self, expression):
        self.model.target.expr = expression
        results = self.solver.solve(self.model)
        assert pyo.check_optimal_termination(results)
        return pyo.value(expression)

    def in_turn(self, block, expressions):
        """Lexicographic optimisation. A held value needs a little room, or HiGHS may refuse it."""
        values = []
        for expression in expressions:
            values.append(self.minimise(expression))
            block.rows.add(expression <= values[-1] + 1e-9 * max(1, abs(values[-1])))
        return values

    @contextmanager
    def scope(self):
        self.model.scope = block = pyo.Block()
        block.rows, block.x = pyo.ConstraintList(), pyo.VarList()
        yield block
        self.model.del_component(block)

    def _bounds(self, rule):
        f = self.f
        if rule == "range":
            return {k: self.minimise(f[k]) for k in f}, {k: -self.minimise(-f[k]) for k in f}
        table = {}
        for first in f:
            order = [first, *(k for k in f if k != first)]
            with self.scope() as block:
                table[first] = dict(
                    zip(order, self.in_turn(block, [f[k] for k in order]), strict=True)
                )
        return {k: table[k][k] for k in f}, {k: max(row[k] for row in table.values()) for k in f}

    def excess(self):
        return [(f - self.best[k]) / (self.worst[k] - self.best[k]) for k, f in self.f.items()]

    def memberships(self, block, fair=False):
        found = []
        for name, excess in zip(self.f, self.excess(), strict=True):
            levels, mu = [0, *self.shapes.get(name, ()), 1], block.x.add()
            doubled = fair and name in self.uncertain
            mu.bounds = (-levels[1] * (len(levels) - 1) if doubled else 0, 1)
            position = (1 - (2 if doubled else 1) * excess) * (len(levels) - 1)
            for k in range(len(levels) - 1):
                block.rows.add(mu <= levels[k] + (levels[k + 1] - levels[k]) * (position - k))
            found.append(mu)
        for expression, (a, b, c, d) in self.soft:
            found.append(mu := block.x.add())
            mu.bounds = (0, 1)
            for zero, one in ((a, b), (d, c)):
                if zero != one:
                    block.rows.add(mu <= (expression - zero) / (one - zero))
        return found

    def run(self, method):
        """The value of what the method optimises first, with equal weights."""
        with self.scope() as block:
            if method in (
                "sum",
                "weighted-sum",
                "global-criterion",
                "lexicographic",
                "goal-programming",
                "tchebycheff",
            ):
                return self._on_objectives(block, method)
            mu = self.memberships(block, fair=method == "fair-max-min")
            mean = sum(mu) / len(mu)
            if method in ("average", "weighted-additive"):
                return -self.minimise(-mean)
            if method == "nash":
                return self._nash(block, mu)
            least = block.x.add()
            for each in mu:
                block.rows.add(least / (len(mu) if method == "weighted-max-min" else 1) <= each)
            stages = {
                "augmented-max-min": [least + mean],
                "two-phase": [least, mean],
                "torabi-hassini": [(least + mean) / 2],
                "werners": [least + (mean - least) / 2],
            }.get(method, [least])
            for k in range(2, len(mu) + 1) if method == "leximin" else ():
                level, below = block.x.add(), [block.x.add() for _ in mu]
                for gap, each in zip(below, mu, strict=True):
                    gap.setlb(0)
                    block.rows.add(gap >= level - each)
                stages.append(k * level - sum(below))
            return -self.in_turn(block, [-stage for stage in stages])[0]

    def _on_objectives(self, block, method):
        f, excess = list(self.f.values()), self.excess()
        if method == "lexicographic":
            return self.in_turn(block, f)[0]
        if method == "tchebycheff":
            largest = block.x.add()
            for each in excess:
                block.rows.add(largest >= each / len(f))
            return self.minimise(largest + 1e-4 * sum(excess))
        ideals = zip(f, self.best.values(), excess, strict=True)
        relative = sum(
            (g - ideal) / abs(ideal) if abs(ideal) > 1e-9 else e for g, ideal, e in ideals
        )
        totals = {"sum": sum(f), "weighted-sum": sum(f) / len(f), "global-criterion": relative}
        return self.minimise(totals.get(method, sum(excess) / len(f)))

    def _nash(self, block, mu):
        logs = [block.x.add() for _ in mu]
        tangents = [(k, at) for k in range(len(mu)) for at in (0.05, 0.15, 0.3, 0.45, 0.6, 0.8, 1)]
        while True:
            for k, at in tangents:
                block.rows.add(logs[k] <= math.log(at) + mu[k] / at - 1)
            estimate = -self.minimise(-sum(logs) / len(mu))
            tangents = [(k, max(each.value, 1e-6)) for k, each in enumerate(mu)]
            if estimate - sum(math.log(at) for _, at in tangents) / len(mu) <= 1e-6:
                return estimate
