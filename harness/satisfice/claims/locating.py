"""Finding the claims file of a case."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from satisfice.errors import InputError, unknown_name
from satisfice.registry.plugins import Registry

_CLAIMS = "claims.toml"


@dataclass(frozen=True)
class Located:
    """A claims file, and the instance that its runs use unless they name another."""

    name: str
    path: Path
    instance: Path


def registered(registry: Registry) -> dict[str, Located]:
    """Every named instance that has claims."""
    found = {n: _beside(n, Path(plugin.target)) for n, plugin in registry.all("instance").items()}
    return {name: located for name, located in found.items() if located.path.is_file()}


def locate(case: str | PathLike[str], registry: Registry) -> Located:
    """The claims of a name, of a folder, of a model file, or in a claims file."""
    known, name = registered(registry), str(case)
    if isinstance(case, str) and case in known:
        return known[case]
    if isinstance(case, str) and case in registry.all("instance"):
        raise InputError(f"'{case}' has no claims of its own. These have: {', '.join(known)}.")
    path = Path(case)
    if not name or not path.exists():
        raise InputError(f"{unknown_name('case', name, known)} There is no such file either.")
    if path.name == "instance.toml":
        path = path.parent
    if path.is_file() and path.suffix == ".toml":
        model = path.with_name(path.name.removesuffix(_CLAIMS).rstrip(".") or path.name)
        return Located(name, path, (model if model != path and model.exists() else path.parent))
    located = _beside(name, path)
    if not located.path.is_file():
        raise InputError(f"{name} has no claims: there is no file {located.path}.")
    return located


def _beside(name: str, instance: Path) -> Located:
    path = instance / _CLAIMS if instance.is_dir() else Path(f"{instance}.{_CLAIMS}")
    return Located(name, path, instance)
