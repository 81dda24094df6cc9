"""The names that users see for Pyomo's components."""

from typing import Any


class Names:
    """`flow[F12,A2]`, without Pyomo's quotes. A model's `satisfice_names` map comes first."""

    def __init__(self, model: Any) -> None:
        self._given = getattr(model, "satisfice_names", None) or {}

    def __call__(self, component: Any) -> str:
        if self._given and component in self._given:
            return str(self._given[component])
        parent = component.parent_component()
        if not parent.is_indexed():
            return str(parent.name)
        index = component.index()
        parts = index if isinstance(index, tuple) else (index,)
        # Parts with commas keep Pyomo's quotes, or ("a,b", "c") and ("a", "b,c") would clash.
        shown = (repr(part) if "," in str(part) else str(part) for part in parts)
        return f"{parent.name}[{','.join(shown)}]"
