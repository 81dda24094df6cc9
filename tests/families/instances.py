"""Small instances written out in full, and ways to vary and solve them."""

from dataclasses import replace

import pandas as pd
import pytest

import satisfice


def written(family, settings=None, spread=None, **tables):
    """An instance from tables given as text: rows end at `;`, cells at spaces, `-` is empty."""
    frames = {}
    for name, text in tables.items():
        header, *rows = (line.split() for line in text.split(";"))
        frames[name] = pd.DataFrame([list(map(_cell, row)) for row in rows], columns=header)
    return satisfice.Instance(family, frames, settings or {}, spread or {})


def _cell(text):
    try:
        return float(text)
    except ValueError:
        return None if text == "-" else text


def with_tables(instance, **tables):
    return replace(instance, tables={**instance.tables, **tables})


def ideals(instance, **options):
    """Each objective's own optimum."""
    result = satisfice.solve(instance, method="sum", **options)
    assert result.status == "optimal", result.message
    return {name: ends["ideal"] for name, ends in result.bounds.items()}


def best_plan(instance, objective="cost", **options):
    """A plan that is best in one objective."""
    result = satisfice.solve(instance, method="sum", goals=[objective], **options)
    assert result.status == "optimal", result.message
    assert result.plan.feasible
    return result.plan


def records(plan, table, *columns):
    return sorted(plan.tables[table][list(columns)].itertuples(index=False, name=None))


def parts(plan):
    """The cost parts that are not zero."""
    return {
        part: amount for part, amount in records(plan, "cost parts", "part", "amount") if amount
    }


def refusal(instance, **changes):
    with pytest.raises(satisfice.InputError) as caught:
        satisfice.load(instance, **changes)
    return str(caught.value)


def assert_bounds(result, **expected):
    """Best and worst agree to 1e-4 of their range."""
    assert list(result.bounds) == list(expected)
    for name, (best, worst) in expected.items():
        found = result.bounds[name]["best"], result.bounds[name]["worst"]
        assert found == pytest.approx((best, worst), abs=1e-4 * abs(best - worst) + 1e-6), name
