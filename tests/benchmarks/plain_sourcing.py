"""The robust sourcing model written plainly in Pyomo, with its payoff table and two phases.

As a script it takes an instance and a relative gap, and prints the result as JSON.
"""

import json
import sys
import time
from collections import defaultdict

import pyomo.environ as pyo

import satisfice
from tests.benchmarks.plain_script import PlainScript

GAMMA = 25


def build(data):
    distance = {row["supplier"]: row["distance"] for row in data.rows("suppliers")}
    offers = {(row["item"], row["supplier"], row["period"]): row for row in data.rows("offers")}
    ratings = {(row["item"], row["supplier"]): row for row in data.rows("ratings")}
    prices = defaultdict(list)
    for row in sorted(data.rows("prices"), key=lambda row: row["max_quantity"]):
        prices[row["item"], row["supplier"]].append(row)
    tiers = [(*offer, k) for offer in offers for k in range(len(prices[offer[:2]]))]
    needs = {(row["item"], row["period"]): row for row in data.rows("demand")}

    m = pyo.ConcreteModel()
    m.q, m.y = pyo.Var(tiers, domain=pyo.NonNegativeReals), pyo.Var(tiers, domain=pyo.Binary)
    m.stock = pyo.Var(list(needs), domain=pyo.NonNegativeReals)
    m.z = pyo.Var(domain=pyo.NonNegativeReals)
    m.p = pyo.Var(list(offers), ["transport_cost", "delay_penalty"], domain=pyo.NonNegativeReals)
    m.rows = pyo.ConstraintList()
    cost, bought, of_item, arriving = [], {}, defaultdict(list), defaultdict(list)
    for offer, row in offers.items():
        start, listed = 1, prices[offer[:2]]
        for k, tier in enumerate(listed):
            m.rows.add(m.q[offer, k] >= start * m.y[offer, k])
            m.rows.add(m.q[offer, k] <= min(tier["max_quantity"], row["capacity"]) * m.y[offer, k])
            cost.append(tier["price"] * m.q[offer, k])
            start = tier["max_quantity"]
        used = sum(m.y[offer, k] for k in range(len(listed)))
        bought[offer] = sum(m.q[offer, k] for k in range(len(listed)))
        m.rows.add(used <= 1)
        cost.append(row["ordering_cost"] * used)
        factors = {
            "transport_cost": distance[offer[1]] * used,
            "delay_penalty": row["late_rate"] * bought[offer],
        }
        for column, factor in factors.items():
            _, mode, high = data.triangle(row, column)
            cost.append(mode * factor)
            m.rows.add(m.z + m.p[offer, column] >= (high - mode) * factor)
        of_item[offer[0]].append(offer)
        arriving[offer[0], offer[2]].append(offer)
    for item in data.rows("items"):
        name, before = item["item"], 0
        for period in data.periods:
            good = sum((1 - offers[o]["defect_rate"]) * bought[o] for o in arriving[name, period])
            demand = data.triangle(needs[name, period], "demand")[2]
            m.rows.add(m.stock[name, period] == before + good - demand)
            before = m.stock[name, period]
            cost.append(needs[name, period]["holding_cost"] * before)
        for column in ("flexibility", "service", "rating"):
            least = item[f"min_{column}"]
            m.rows.add(
                sum((ratings[o[:2]][column] - least) * bought[o] for o in of_item[name]) >= 0
            )
    m.cost = pyo.Objective(expr=pyo.quicksum(cost) + GAMMA * m.z + pyo.quicksum(m.p.values()))
    m.defects = pyo.Objective(
        expr=pyo.quicksum(offers[o]["defect_rate"] * bought[o] for o in offers)
    )
    for score in ("environment", "social"):
        total = pyo.quicksum(ratings[o[:2]][score] * bought[o] for o in offers)
        m.add_component(score, pyo.Objective(expr=total, sense=pyo.maximize))
    return m


def solve(instance, gap):
    began, data = time.perf_counter(), satisfice.load(instance)
    names = ("cost", "defects", "environment", "social")
    shapes = {name: data.goals.get(name, data.goals)["shape"] for name in names}
    script = PlainScript(build(data), gap=gap, shapes=shapes)
    least = script.run("two-phase")
    return {
        "least": least,
        "best": script.best,
        "worst": script.worst,
        "seconds": time.perf_counter() - began,
    }


if __name__ == "__main__":
    print(json.dumps(solve(sys.argv[1], float(sys.argv[2]))))
