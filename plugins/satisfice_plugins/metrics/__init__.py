"""The built-in metrics of a plan."""

import satisfice


@satisfice.hookimpl
def register_metrics(register: satisfice.Register) -> None:
    from satisfice_plugins.metrics.proximity import distance, proximity
    from satisfice_plugins.metrics.utility import fairness, utility

    register("utility", utility)
    register("proximity", proximity)
    register("distance", distance)
    register("fairness", fairness)
