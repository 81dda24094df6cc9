import numpy as np
import pytest

from tests.tables.shop import SUPPLIERS, as_csv, column, folder, load, refusal


@pytest.mark.parametrize("value", ["210", " 2.1e2", 210, 210.0, np.int64(210)])
def test_a_cell_takes_text_or_a_number(tmp_path, value):
    instance = load(folder(tmp_path), {"suppliers.Bolt.capacity": value})
    assert column(instance, "suppliers", "capacity") == [1250, 210]
    assert type(instance.rows("suppliers")[1]["capacity"]) is int


def test_keys_may_hold_dots_and_a_date_is_found_in_either_spelling(tmp_path):
    rows = [["A.G.", "31.01.2024", 1], ["A.G.", "29.02.2024", 1]]
    offers = as_csv([["supplier", "period", "price"], *rows])
    path = folder(tmp_path, suppliers="supplier,capacity\nA.G.,1\n", offers=offers)
    changes = {"offers.A.G..31.01.2024.price": "1.250", "offers.A.G..2024-02-29.price_high": 3}
    instance = load(path, changes)
    assert column(instance, "offers", "price") == [1.25, 1]
    assert column(instance, "offers", "price_high") == [None, 3]


def test_a_change_mends_a_cell_before_it_is_checked(tmp_path):
    path = folder(tmp_path, suppliers=SUPPLIERS.replace("300", "lots"))
    assert column(load(path, {"suppliers.Bolt.capacity": 5}), "suppliers", "capacity")[1] == 5


def test_settings_spreads_and_goals_are_changed(tmp_path):
    path = folder(tmp_path, "[goals.cost]\nbest = 1")
    changes = {
        "settings.budget": "7e5",
        "spread.price": "10%",
        "goals.bounds": "range",
        "goals.cost.worst": "7e5",
        "goals.load[a.b].shape": "[0.4, 0.7]",
    }
    instance = load(path, changes)
    assert (instance.settings["budget"], instance.spread) == (7e5, {"price": 0.1})
    assert instance.goals == {
        "bounds": "range",
        "cost": {"best": 1, "worst": 7e5},
        "load[a.b]": {"shape": [0.4, 0.7]},
    }


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("supliers.Acme.capacity", 1, "Did you mean 'suppliers'?"),
        ("suppliers.Acne.capacity", 1, "Did you mean 'Acme'?"),
        ("suppliers.Acme.capacty", 1, "Did you mean 'capacity'?"),
        ("offers.price", 1, "write offers.SUPPLIER.PERIOD.COLUMN"),
        ("offers.Acme.1.period", 3, "a period cannot be changed"),
        ("suppliers.Acme.capacity", -1, "row 2, column 'capacity' (as changed): -1 is negative"),
        ("suppliers.Acme.capacity", "1,250", "ambiguous"),
        ("suppliers.Acme.defect_rate", float("nan"), "not a number"),
        ("settings.budget", "lots", "--set, settings.budget: 'lots' is not a number"),
        ("settings", 1, "write settings.NAME=VALUE"),
    ],
)
def test_a_faulty_change_is_named(tmp_path, path, value, words):
    assert words in refusal(folder(tmp_path), {path: value})
