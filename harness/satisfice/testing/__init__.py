"""Tools for testing plugins: the conformance suite, strategies, an oracle and faulty back ends."""

from satisfice.testing.assertion import assert_conforms
from satisfice.testing.conformance import Conformance, Finding
from satisfice.testing.mocks import FailingBackend, NoisyBackend, TieBreakingBackend
from satisfice.testing.oracle import Oracle
from satisfice.testing.strategies import fuzzy_numbers, instances, memberships, tiny_problems
from satisfice.testing.tiny import TinyProblem

__all__ = [
    "Conformance",
    "FailingBackend",
    "Finding",
    "NoisyBackend",
    "Oracle",
    "TieBreakingBackend",
    "TinyProblem",
    "assert_conforms",
    "fuzzy_numbers",
    "instances",
    "memberships",
    "tiny_problems",
]
