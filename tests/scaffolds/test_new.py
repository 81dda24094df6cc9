"""`satisfice new`: what it refuses, and where it writes."""

import tomllib

import pytest

import satisfice


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("kind", "name", "message"),
    [
        ("metod", "mine", "Did you mean 'method'"),
        *(
            ("method", name, "cannot name a plugin")
            for name in ["", "my method", "../up", "a/b", "2nd", "a:b", "é", "a-", "a\n", "a" * 65]
        ),
        ("method", "max-min", "already in use, by a method of 'satisfice'"),
        ("family", "cnc-network", "already in use"),
        ("backend", "plugins", "'satisfice_plugins' is already installed"),
    ],
)
def test_a_bad_kind_or_name_is_refused_and_nothing_is_written(kind, name, message, tmp_path):
    with pytest.raises(satisfice.InputError, match=message):
        satisfice.new(kind, name)
    assert not list(tmp_path.iterdir())


def test_what_exists_is_never_touched(tmp_path):
    (notes := tmp_path / "notes.txt").write_text("mine")
    for folder, message in (tmp_path, "not empty"), (notes, "not a folder"), (notes / "x", "not a"):
        with pytest.raises(satisfice.InputError, match=message):
            satisfice.new("method", "mine", folder)
    assert list(tmp_path.iterdir()) == [notes]
    assert notes.read_text() == "mine"


@pytest.mark.parametrize("folder", [None, ".", "deep/er folder"])
def test_the_package_is_in_the_folder_given_or_else_in_one_of_its_name(folder, tmp_path):
    satisfice.new("backend", "mine", folder)
    project = tomllib.loads((tmp_path / (folder or "mine") / "pyproject.toml").read_text())[
        "project"
    ]
    assert project["entry-points"] == {"satisfice": {"mine": "satisfice_mine"}}


@pytest.mark.parametrize("kind", ["method", "family", "backend"])
@pytest.mark.parametrize("name", ["lambda", "My_Way-2"])
def test_any_valid_name_gives_valid_files(kind, name):
    files = [path for path in satisfice.new(kind, name).rglob("*") if path.is_file()]
    assert {"README.md", "study.toml", ".gitignore", f"test_{kind}.py"} <= {f.name for f in files}
    for file in files:
        text = file.read_text()
        assert "$" not in text
        if file.suffix == ".py":
            compile(text, file.name, "exec")
        if file.suffix == ".toml":
            tomllib.loads(text)
