import pytest

from satisfice import InputError
from satisfice_plugins.formats.python_file import read

BUILD = "def build():\n    return pyo.ConcreteModel(name='built')\n"


@pytest.fixture
def load(tmp_path):
    def load(source):
        path = tmp_path / "mine.py"
        path.write_text("import pyomo.environ as pyo\n" + source)
        return read(path)

    return load


@pytest.mark.parametrize(
    ("source", "name"),
    [
        ("model = pyo.ConcreteModel(name='plain')", "plain"),
        (BUILD, "built"),
        (BUILD + "model = pyo.ConcreteModel(name='plain')", "plain"),
        (BUILD + "model = pyo.AbstractModel()", "built"),
        (BUILD + "if __name__ == '__main__':\n    raise SystemExit", "built"),
    ],
)
def test_a_file_gives_its_model_or_else_what_build_returns(load, source, name):
    assert load(source).name == name


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("m = pyo.ConcreteModel()", "neither `model` nor `build..`. Add the line `model = m`"),
        ("model = 3", "`model` is of type int"),
        ("def build():\n    pass", "the result of `build..` is None"),
        ("model = pyo.AbstractModel()", "AbstractModel.*create_instance"),
        ("model = (", "mine.py, line 2: SyntaxError"),
        ("def build():\n    return 1 / 0", "mine.py, line 3: ZeroDivisionError"),
    ],
)
def test_a_file_without_a_usable_model_is_refused(load, source, message):
    with pytest.raises(InputError, match=message):
        load(source)
