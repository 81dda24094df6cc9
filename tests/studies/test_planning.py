"""What a study file means, and how its faults are reported. Nothing here is solved."""

import shutil

import pytest

import satisfice
from satisfice.studies.execution import checked


def labels(cells, *names):
    return [tuple(cell.labels[name] for name in names) for cell in cells]


def jobs(cells):
    return {cell.job.key for cell in cells}


def test_every_list_is_crossed_and_each_repeat_has_its_own_seed(lab):
    cells = lab.planned(
        instances=["knapsack:items=4..5,seed=1..3"],
        methods=["sum", "max-min"],
        treatments=["nominal", "expected-value"],
        backends=["highs", "highs:preset=lean"],
        repeats=2,
        seed=7,
    )
    assert len(cells) == len(jobs(cells)) == 6 * 2 * 2 * 2 * 2
    assert labels(cells[:2], "instance", "repeat", "seed") == [
        ("knapsack:items=4,seed=1", 0, 7),
        ("knapsack:items=4,seed=1", 1, 8),
    ]
    assert len({cell.job.bounds.key for cell in cells}) == 6 * 2 * 2


def test_approaches_are_pairs_and_not_a_cross(lab):
    pairs = [("max-min", "credibility"), ("fair-max-min", "realistic-robust")]
    cells = lab.planned(approaches=[{"method": m, "treatment": t} for m, t in pairs])
    assert labels(cells, "method", "treatment") == pairs


def test_sweeps_cross_move_together_or_take_turns(lab):
    gamma, rhs = "treatment.gamma", "treatment.rhs"
    both = {gamma: [0, 5], rhs: [0, 1]}

    def points(sweep):
        return [c.labels["sweep"] for c in lab.planned(treatments=["bertsimas-sim"], sweep=sweep)]

    assert len(points(both)) == 4
    assert points(both | {"together": True}) == [{gamma: 0, rhs: 0}, {gamma: 5, rhs: 1}]
    assert len(points(both | {"together": [gamma, rhs], "goals.floor": [0, 0.1, 0.2]})) == 6
    assert points([{gamma: [1]}, {rhs: [0.5]}]) == [{gamma: 1}, {rhs: 0.5}]
    unquoted = {"treatment": {"rhs": {"from": 0.3, "to": 0, "step": -0.1}}}
    assert points(unquoted) == [{rhs: 0.3}, {rhs: 0.2}, {rhs: 0.1}, {rhs: 0}]


def test_a_method_without_the_swept_parameter_is_solved_once(lab):
    cells = lab.planned(methods=["max-min", "werners"], sweep={"method.gamma": [0.1, 0.2, 0.3]})
    assert (len(cells), len(jobs(cells))) == (6, 4)


def test_what_fits_only_some_instances_is_skipped_for_the_others(lab):
    cells = lab.planned(
        instances=["line.py", "cnc-network", "green-suppliers"],
        methods=["sum"],
        backends=["highs", "absent"],
        goals=[["cost", "gain"]],
    )
    reasons = [cell.skip for cell in cells]
    assert reasons[0] == ""
    assert "pip install no_such_solver" in reasons[1]
    assert "Unknown goal 'gain'" in reasons[2]
    assert "nothing to optimise" in reasons[4]


def test_an_entry_listed_twice_is_run_once(lab):
    with pytest.warns(satisfice.SatisficeWarning, match="listed twice"):
        assert len(lab.planned(instances=["line.py"] * 2, methods=["sum"] * 2)) == 1


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"method": ["sum"]}, "Unknown key 'method'. Did you mean 'methods'"),
        ({"instances": None}, "'instances' is missing"),
        ({"instances": []}, r"instances = \[\]"),
        ({"instances": ["line.py", "nowhere/"]}, r"instances\[1\]: .*nowhere"),
        ({"instances": [3]}, r"instances\[0\]"),
        ({"instances": ["knapsack:seed=5..1"]}, r"instances\[0\]: .*empty range"),
        ({"instances": ["knapsack:seed=1..999999999999"]}, r"instances\[0\]: .*split it"),
        ({"methods": ["sum", "maxmin"]}, r"methods\[1\]: .*Did you mean 'max-min'"),
        ({"methods": ["werners:gamma=7"]}, r"methods\[0\]: .*gamma"),
        ({"backends": ["higs"]}, r"backends\[0\]: "),
        ({"treatments": ["robust"]}, r"treatments\[0\]: "),
        ({"approaches": [{"method": "sum", "treatmnt": "x"}]}, r"approaches\[0\]: .*'treatment'"),
        ({"goals": [["cost"], ["gian"]]}, "goals: .*Did you mean 'gain'"),
        ({"weights": {"cost": 1}}, "weights: .*Missing: gain"),
        ({"weights": {"cost": -1}}, "weights.cost = -1"),
        ({"repeats": 0}, "repeats = 0"),
        ({"repeats": True}, "repeats = True"),
        ({"time_limit": float("nan")}, "time_limit = nan"),
        ({"memory_limit": "lots"}, "memory_limit = 'lots'"),
        ({"bounds": "nadir"}, "bounds = 'nadir'"),
        ({"plugins": ["gone.py"]}, "plugins: .*gone.py"),
        ({"sweep": {"method.gama": [1]}, "methods": ["werners"]}, "sweep: method.gama: .*'gamma'"),
        ({"sweep": {"method.gamma": [0.5, 7]}, "methods": ["werners"]}, "sweep: method.gamma = 7"),
        ({"sweep": {"goals.cots.shift": [0.1]}}, "sweep: goals.cots.shift = 0.1: .*'cost'"),
        ({"sweep": {"goals.cost.shift": ["up"]}}, "sweep: goals.cost.shift"),
        ({"sweep": {"goals.cost.worst": 3}}, "sweep: goals.cost.worst = 3 .*list"),
        ({"sweep": {"weights.cost": ["a"]}}, "sweep: weights.cost"),
        ({"sweep": {"a.b": [1], "a.c": [1, 2], "together": True}}, "equally many"),
        ({"sweep": {"hold": True}}, "Did you mean 'hold_bounds'"),
        ({"sweep": {"repeats": 2}}, r"goes above \[sweep\]"),
        ({"sweep": {"a.b": {"from": 0, "to": 1, "step": -1}}}, "do not lead"),
        (
            {"instances": ["cnc-network"], "sweep": {"warehouses.W1.capacity": [200, -1]}},
            "sweep: warehouses.W1.capacity = -1",
        ),
        ({"instances": ["green-suppliers"], "sweep": {"weights.C99": [0.5]}}, "sweep: weights.C99"),
    ],
)
def test_a_fault_is_named_by_its_key_before_anything_is_written(lab, keys, message):
    with pytest.raises(satisfice.InputError, match=message):
        lab.run(**keys)
    assert not lab.out.exists()
    assert not lab.processes()


def test_a_nonlinear_model_is_refused_whole(lab):
    with (lab.folder / "line.py").open("a") as file:
        file.write("model.curved = pyo.Constraint(expr=model.x * model.y <= 3)\n")
    with pytest.raises(satisfice.InputError, match=r"instances\[0\]: .*curved"):
        lab.planned()


def test_a_study_that_cannot_be_read_says_why(lab):
    (lab.folder / "broken.toml").write_text("instances = [")
    for study, message in [
        ("quikstart", "Did you mean 'quickstart'"),
        ("gone.toml", "Cannot read"),
        ("broken.toml", "not a TOML file"),
        (lab.folder, "Cannot read"),
    ]:
        with pytest.raises(satisfice.InputError, match=message):
            checked(study)


def test_keys_ignore_order_spelling_and_the_place_of_the_folder(lab, tmp_path_factory):
    satisfice.export("cnc-network", lab.folder / "data")
    before = lab.planned(instances=["line.py", "data"], methods=["werners", "counted:n=1,pause=0"])
    lab.study(instances=["./data/", "line.py"], methods=["counted:n=1", "werners:gamma=0.50"])
    moved = shutil.copytree(lab.folder, tmp_path_factory.mktemp("elsewhere") / "copy")
    assert jobs(checked(moved / "study.toml").schedule.cells) == jobs(before)


@pytest.mark.parametrize(
    "change",
    [
        {"methods": ["counted:n=2"]},
        {"backends": ["highs:preset=lean"]},
        {"treatments": ["expected-value"]},
        {"goals": ["cost"]},
        {"weights": {"cost": 1, "gain": 2}},
        {"bounds": "range"},
        {"tolerance": 1e-3},
        {"seed": 1},
        {"scenarios": 3},
        {"set": {"goals.cost.floor": 0.2}},
        {"sweep": {"goals.cost.shift": [0.1]}},
    ],
)
def test_each_parameter_is_part_of_the_key(lab, change):
    base = {"methods": ["counted"]}
    assert jobs(lab.planned(**base)) != jobs(lab.planned(**base | change))


def test_a_change_of_code_touches_only_the_cells_that_use_it(lab):
    (lab.folder / "neighbour.py").write_text("")
    with (lab.folder / "rogues.py").open("a") as file:
        file.write("import neighbour\n")
    for name in ("rogues.py", "neighbour.py"):
        built_in, own = lab.planned(methods=["sum", "counted"])
        with (lab.folder / name).open("a") as file:
            file.write("EDITED = True\n")
        after = jobs(lab.planned(methods=["sum", "counted"]))
        assert built_in.job.key in after
        assert own.job.key not in after


def test_the_numbers_that_a_model_file_reads_are_part_of_the_key(lab):
    with (lab.folder / "line.py").open("a") as file:
        file.write("import pathlib\nmodel.x.setub(float(pathlib.Path('top').read_text()))\n")
    keys = []
    for top in ("8", "9"):
        (lab.folder / "top").write_text(top)
        keys.append(jobs(lab.planned()))
    assert keys[0] != keys[1]


def test_the_solver_version_is_part_of_the_key(lab, monkeypatch):
    before = jobs(lab.planned())
    monkeypatch.setattr("satisfice.studies.toolkit.version_of", lambda plugin: "highspy 99")
    assert jobs(lab.planned()) != before


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(s["name"], marks=[pytest.mark.slow] if s["name"].endswith("-large") else [])
        for s in satisfice.plugins("studies")
    ],
)
def test_every_built_in_study_is_valid(name):
    ready = checked(name)
    assert ready.study.settings.title
    assert all(cell.job or "not installed" in cell.skip for cell in ready.schedule.cells)
    assert any(cell.job for cell in ready.schedule.cells)


@pytest.mark.parametrize("name", ["bounds", "conservatism", "goals", "phases"])
def test_a_large_study_repeats_the_small_one(name):
    from satisfice.registry.plugins import Registry
    from satisfice.studies.definition import open_study

    own = {"title", "description", "instances", "tolerance", "time_limit", "bounds_time_limit"}
    small, large = (
        open_study(f"sourcing-{name}{size}", Registry()).settings.model_dump(exclude=own)
        for size in ("", "-large")
    )
    assert small == large
