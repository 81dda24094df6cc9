import pickle
from dataclasses import replace

import pandas as pd
import pyomo.environ as pyo
import pytest

import satisfice
from satisfice.pipeline.sources import fingerprint, open_source
from satisfice.registry.plugins import Registry
from tests.tables.shop import PLUGINS, SHOP, assert_clean, column, folder, load, refusal, workbook


@pytest.fixture(scope="module")
def registry():
    return Registry(PLUGINS)


def test_a_folder_its_manifest_and_a_workbook_are_one_instance(tmp_path, registry):
    folder(tmp_path / "data")
    workbook(tmp_path / "data.xlsx")
    names = ["data", "data/", "data/instance.toml", "data.xlsx"]
    opened = [open_source(name, registry, base=tmp_path) for name in names]
    assert_clean(opened[0].instance)
    assert len({fingerprint(source.instance) for source in opened}) == 1
    assert {path.name for path in opened[0].paths} == {
        "instance.toml",
        "suppliers.csv",
        "offers.csv",
    }


@pytest.mark.parametrize(
    "change",
    [
        {"offers.Bolt.1.price": 12.000000000000002},
        {"settings.budget": 1},
        {"spread.price": 0.1},
        {"goals.cost.worst": 1},
        {"reading.period_order": ["2", "1"]},
    ],
)
def test_any_change_moves_the_fingerprint(tmp_path, change):
    assert fingerprint(load(folder(tmp_path), change)) != fingerprint(load(tmp_path))


def test_the_fingerprint_survives_pickling_and_validating_again(tmp_path):
    instance = load(folder(tmp_path))
    assert fingerprint(load(pickle.loads(pickle.dumps(instance)))) == fingerprint(instance)


def test_a_generated_instance_is_validated_and_filled():
    instance = load("shop:suppliers=3,seed=5")
    assert column(instance, "suppliers", "capacity") == [15, 15, 15]
    assert column(instance, "suppliers", "defect_rate") == [0, 0, 0]
    assert instance.periods == ("1",)


def test_a_given_instance_is_validated_and_left_as_it_was():
    suppliers = pd.DataFrame({"capacity": [1, -1]}, pd.Index(["A", "B"], name="supplier"))
    offers = pd.DataFrame({"supplier": ["A"], "period": [pd.Timestamp("2024-01-31")], "price": [1]})
    given = satisfice.Instance("shop", {"suppliers": suppliers, "offers": offers})
    assert "table 'suppliers', row 2, column 'capacity': -1 is negative" in refusal(given)
    assert load(given, {"suppliers.B.capacity": 2}).periods == ("2024-01-31",)
    assert list(suppliers["capacity"]) == [1, -1]


def test_an_opened_source_is_changed_in_a_copy(tmp_path, registry):
    first = open_source(folder(tmp_path, "[goals.cost]\nbest = 1"), registry)
    second = open_source(first, registry, {"suppliers.Acme.capacity": 1, "goals.cost.best": 2})
    assert_clean(first.instance)
    assert column(second.instance, "suppliers", "capacity") == [1, 300]
    assert (first.goals, second.goals) == ({"cost": {"best": 1}}, {"cost": {"best": 2}})
    assert (second.name, second.paths) == (first.name, first.paths)


def test_linking_can_be_put_off(tmp_path):
    class Linked:
        @satisfice.hookimpl
        def register_families(self, register):
            register("shop", replace(SHOP, link=lambda i: replace(i, settings={"budget": 9})))

    registry = Registry([Linked()])
    unlinked = open_source(folder(tmp_path), registry, link=False)
    assert unlinked.instance.settings["budget"] is None
    assert open_source(unlinked, registry).instance.settings == {"budget": 9, "mode": "per-mode"}


def test_a_bare_model_takes_goals_and_no_other_change(registry):
    model = pyo.ConcreteModel()
    source = open_source(model, registry, {"goals.cost.worst": "7e5"})
    assert source.model is model
    assert source.goals == {"cost": {"worst": 7e5}}
    assert "no tables or settings" in refusal(model, {"settings.x": 1})
    assert "not a set of tables" in refusal(model)


def test_a_format_is_chosen_by_suffix(tmp_path):
    class Format:
        @satisfice.hookimpl
        def register_formats(self, register):
            register(".named", lambda path: pyo.ConcreteModel(name=path.read_text()))

    (path := tmp_path / "a.NAMED").write_text("mine")
    source = open_source(str(path), Registry([Format()]))
    assert (source.model.name, source.paths) == ("mine", (path.resolve(),))


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("cnc-netwrok", "Did you mean 'cnc-network'?"),
        ("shpo:seed=1", "Did you mean 'shop'?"),
        ("shop:supliers=1", "Did you mean 'suppliers'?"),
        ("cnc-network:seed=1", "takes no parameters"),
        ("", "Unknown instance"),
        ("old.xlss", "Did you mean 'old.xls'?"),
        ("old.xls", "Save it as .xlsx"),
        ("one.csv", "is one table"),
        ("a.doc", "Unknown file type '.doc'"),
        (".", "has no instance.toml"),
        (3, "not int"),
    ],
)
def test_what_is_no_instance_gets_the_way_out(tmp_path, monkeypatch, source, words):
    monkeypatch.chdir(tmp_path)
    for name in ("old.xls", "one.csv", "a.doc"):
        (tmp_path / name).touch()
    assert words in refusal(source)


def test_a_folder_named_like_a_case_is_not_passed_over_in_silence(tmp_path, registry):
    folder(tmp_path / "cnc-network")
    with pytest.warns(satisfice.SatisficeWarning, match=r"write \./cnc-network"):
        assert open_source("cnc-network", registry, base=tmp_path).instance.family != "shop"
    assert_clean(open_source("./cnc-network", registry, base=tmp_path).instance)
