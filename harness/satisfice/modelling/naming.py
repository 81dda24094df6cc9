"""The names that users see for Pyomo's components, and the components that names stand for."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any


class Names:
    """`flow[F12,A2]`, without Pyomo's quotes. A model's `satisfice_names` map comes first.

    That map may name a single member, or a whole indexed component, whose members keep their index.
    """

    def __init__(self, model: Any) -> None:
        given = getattr(model, "satisfice_names", None)
        self._given = {} if given is None else given
        self._clashes: dict[int, tuple[Any, dict[Any, str]]] = {}

    def __call__(self, component: Any) -> str:
        if self.is_given(component):
            return str(self._given[component])
        parent = component.parent_component()
        if component is parent:
            return str(parent.name)
        if id(parent) not in self._clashes:
            self._clashes[id(parent)] = parent, _told_apart(list(parent.keys()))
        index, clashes = component.index(), self._clashes[id(parent)][1]
        return f"{self(parent)}[{clashes[index] if index in clashes else index_text(index)}]"

    def is_given(self, component: Any) -> bool:
        """Whether the model's map names it."""
        return bool(self._given) and component in self._given


def parts_of(index: Any) -> tuple[Any, ...]:
    """An index as a tuple: empty for a scalar."""
    return index if isinstance(index, tuple) else () if index is None else (index,)


def index_text(index: Any) -> str:
    """Parts with commas keep Pyomo's quotes, or ("a,b", "c") and ("a", "b,c") would clash."""
    parts = index if isinstance(index, tuple) else (index,)
    plain = ",".join(map(str, parts))
    if plain.count(",") < len(parts):
        return plain
    return ",".join(_quoted(part) if "," in str(part) else str(part) for part in parts)


def named(text: str, components: Iterable[Any], names: Names) -> list[tuple[Any, Any]]:
    """Each component and index that the text may mean. The index of a whole component is `...`.

    A name as it is shown wins. Else quotes and spaces do not count, and a date means its midnight.
    """
    exact, loose = [], []
    for component in components:
        stem = names(component)
        if text == stem:
            exact.append((component, ...))
        elif component.is_indexed() and text.startswith(f"{stem}[") and text.endswith("]"):
            written = text[len(stem) + 1 : -1]
            indices = list(all_indices(component))
            clashes = _told_apart(indices)
            for index in indices:
                if written == clashes.get(index, index_text(index)):
                    exact.append((component, index))
                elif _bare(written) in _spellings(index):
                    loose.append((component, index))
        elif component.is_indexed() and getattr(component.model(), "satisfice_names", None):
            members = component.items()
            exact += [(component, i) for i, m in members if names.is_given(m) and names(m) == text]
    return exact or loose


def all_indices(component: Any) -> Iterator[Any]:
    """A Param with a default has a value at indices that it does not store."""
    sparse = hasattr(component, "default") and component.index_set().isfinite()
    return iter(component.index_set() if sparse else component.keys())


def _told_apart(indices: list[Any]) -> dict[Any, str]:
    """Other texts for the indices that would read alike, as 1 and "1" do."""
    rows = [parts_of(index) for index in indices]
    kinds = (set(map(type, column)) for column in zip(*rows, strict=False))
    if len(set(map(len, rows))) == 1 and all(kind in ({int}, {str}) for kind in kinds):
        return {}
    texts = [index_text(index) for index in indices]
    counts, seen, found = Counter(texts), Counter[str](), {}
    for index, parts, text in zip(indices, rows, texts, strict=True):
        if counts[text] > 1:
            own = ",".join(repr(p) if isinstance(p, str) else index_text(p) for p in parts)
            seen[own] += 1
            found[index] = own if seen[own] == 1 else f"{own} #{seen[own]}"
    return found


def _quoted(part: Any) -> str:
    return repr(part) if type(part) is tuple else repr(str(part))


def _bare(text: str) -> str:
    return ",".join(piece.strip(" '\"") for piece in text.split(","))


def _spellings(index: Any) -> set[str]:
    def short(part: Any) -> str:
        return str(part).removesuffix(" 00:00:00") if isinstance(part, date) else str(part)

    return {_bare(",".join(map(spell, parts_of(index)))) for spell in (str, short)}
