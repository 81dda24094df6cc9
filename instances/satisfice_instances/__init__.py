"""The papers' cases with their published claims, and the built-in studies."""

from pathlib import Path

import satisfice

_HERE = Path(__file__).parent


@satisfice.hookimpl
def register_instances(register: satisfice.Register) -> None:
    for manifest in sorted(_HERE.glob("cases/*/instance.toml")):
        register(manifest.parent.name, manifest.parent)


@satisfice.hookimpl
def register_studies(register: satisfice.Register) -> None:
    for study in sorted(_HERE.glob("studies/*.toml")):
        register(study.stem, study)
