"""The built-in treatments of uncertain numbers."""

import satisfice


@satisfice.hookimpl
def register_treatments(register: satisfice.Register) -> None:
    from satisfice_plugins.treatments.bertsimas_sim import bertsimas_sim
    from satisfice_plugins.treatments.credibility import credibility, realistic_robust
    from satisfice_plugins.treatments.plain import expected_value, nominal

    register("nominal", nominal, default=True)
    register("expected-value", expected_value)
    register("credibility", credibility, caution=["theta"])
    register("realistic-robust", realistic_robust, caution=["rho", "sigma"])
    register("bertsimas-sim", bertsimas_sim, caution=["gamma", "rhs"])
