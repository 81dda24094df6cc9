import runpy
from pathlib import Path

import satisfice
import satisfice.testing

DOCS = Path(__file__).parents[2] / "docs"


def test_the_reference_is_current():
    page = runpy.run_path(str(DOCS / "update_api.py"))["page"]()
    assert (DOCS / "api.md").read_text(encoding="utf-8") == page, "Run: python docs/update_api.py"


def test_the_reference_has_every_public_name():
    page = (DOCS / "api.md").read_text(encoding="utf-8")
    for name in [*satisfice.__all__, *satisfice.testing.__all__]:
        assert f"\n### {name}\n" in page


def test_the_package_is_marked_as_typed():
    assert Path(satisfice.__file__).with_name("py.typed").exists()
