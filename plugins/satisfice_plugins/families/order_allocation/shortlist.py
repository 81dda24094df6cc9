"""From a supplier ranking to the scores and the shortlist of an allocation."""

import warnings
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path
from typing import Any

import satisfice
from satisfice import InputError, Instance, SatisficeWarning

# A setting that points back at an allocation would otherwise be followed for ever.
_following = ContextVar("following", default=False)


class _Circular(InputError):
    """The ranking has a ranking of its own."""


def link(instance: Instance) -> Instance:
    """The same instance with the ranking's scores, less the suppliers off its shortlist."""
    source = instance.settings.get("ranking")
    if not source:
        return instance
    ranking = _ranking(source, instance.folder)
    scores = {entry["supplier"]: entry["score"] for entry in ranking}
    offering = list(dict.fromkeys(instance.tables["suppliers"]["supplier"]))
    if unranked := [supplier for supplier in offering if supplier not in scores]:
        raise InputError(
            f"The ranking '{source}' has no score for {', '.join(unranked)}, from the table "
            f"suppliers. It ranks {', '.join(scores)}."
        )

    kept = list(scores)
    if (size := instance.settings.get("shortlist")) is not None:
        kept = _shortlist(source, scores, int(size), offering)
    suppliers, prices = (
        frame[frame["supplier"].isin(kept)].reset_index(drop=True)
        for frame in (instance.tables["suppliers"], instance.tables["prices"])
    )
    suppliers = suppliers.assign(score=[scores[supplier] for supplier in suppliers["supplier"]])
    return replace(
        instance,
        tables={**instance.tables, "suppliers": suppliers, "prices": prices},
        settings={**instance.settings, "ranking": None, "shortlist": None},
    )


def _ranking(source: str, folder: Path | None) -> list[dict[str, Any]]:
    if _following.get():
        raise _Circular
    beside = folder / source if folder is not None else None
    token = _following.set(True)
    try:
        return list(satisfice.rank(beside if beside and beside.exists() else source).ranking)
    except _Circular:
        raise InputError(
            f"The setting ranking = '{source}' names an order allocation, not a supplier ranking."
        ) from None
    except (InputError, OSError) as error:
        raise InputError(f"The setting ranking = '{source}' cannot be used. {error}") from error
    finally:
        _following.reset(token)


def _shortlist(source: str, scores: dict[str, float], size: int, offering: list[str]) -> list[str]:
    ranked = list(scores)
    kept = ranked[:size]
    absent = [supplier for supplier in kept if supplier not in offering]
    if absent == kept:
        raise InputError(
            f"The shortlist of '{source}' is {', '.join(kept)}, but the table suppliers has "
            f"only {', '.join(offering)}."
        )
    if absent:
        _warn(f"Shortlisted by '{source}', but not in the table suppliers: {', '.join(absent)}.")
    if size < len(ranked) and scores[ranked[size]] == scores[kept[-1]]:
        _warn(f"The shortlist keeps {kept[-1]} and drops {ranked[size]}, though their scores tie.")
    return kept


def _warn(message: str) -> None:
    warnings.warn(message, SatisficeWarning, stacklevel=1)
