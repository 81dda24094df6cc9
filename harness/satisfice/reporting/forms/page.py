"""The report as one page that needs no network, no script and no other file."""

import base64
from collections.abc import Mapping
from importlib.resources import files

import jinja2

from satisfice import __version__
from satisfice.outputs.escaping import terminal_text
from satisfice.reporting.document import Chart, Document, Table

_TONES = {"lead": "Result", "fault": "Check", "sound": "Passed", "note": "Note"}


def as_page(document: Document, drawings: Mapping[str, bytes]) -> str:
    """`drawings` holds each chart as SVG."""
    environment = jinja2.Environment(
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: value if hasattr(value, "__html__") else terminal_text(value),
    )
    environment.tests["table"] = lambda block: isinstance(block, Table)
    environment.tests["chart"] = lambda block: isinstance(block, Chart)
    template = environment.from_string(files(__package__).joinpath("page.html").read_text("utf-8"))
    images = {name: base64.b64encode(svg).decode() for name, svg in drawings.items()}
    return template.render(document=document, images=images, tones=_TONES, version=__version__)
