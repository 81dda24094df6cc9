"""The result of a check, as data and as text."""

import textwrap
from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Finding:
    """What became of one property."""

    name: str
    statement: str
    status: Literal["passed", "failed", "skipped"]
    examples: int = 0
    """The cases that were judged, up to the first failure."""
    message: str = ""
    """What went wrong, or why the property was skipped."""
    counterexample: str = ""
    """The shrunk case, as text."""
    files: tuple[str, ...] = ()
    """Where it was saved. A property that compares two solves may have two."""
    replay: tuple[str, ...] = ()
    """The commands that solve it again."""


@dataclass(frozen=True)
class Conformance:
    """The result of `satisfice.check`. As text, it is the report that the command prints."""

    name: str
    kind: str
    package: str
    seed: int
    findings: tuple[Finding, ...]

    @property
    def passed(self) -> bool:
        """No property failed."""
        return not self.failures

    @property
    def failures(self) -> dict[str, Finding]:
        """The properties that failed, by name."""
        return {finding.name: finding for finding in self.findings if finding.status == "failed"}

    def to_dict(self) -> dict[str, Any]:
        """The result as `check --json` prints it."""
        return asdict(self) | {"passed": self.passed}

    def __str__(self) -> str:
        width = max(len(finding.name) for finding in self.findings)
        lines = [f"{self.kind} {self.name}, from {self.package} (seed {self.seed})", ""]
        for finding in self.findings:
            status = "FAILED" if finding.status == "failed" else finding.status
            cases = f"{finding.examples} case{'s' * (finding.examples != 1)}"
            text = finding.message if status == "skipped" else f"{finding.statement} ({cases})"
            lines.append(f"  {status:7}  {finding.name:{width}}  {text}")
        for finding in self.failures.values():
            lines += ["", f"{finding.name}: {finding.message}"]
            if finding.counterexample:
                lines += ["", textwrap.indent(finding.counterexample.rstrip(), "    ")]
            if finding.files:
                lines += ["", f"  Counterexample saved as {' and '.join(finding.files)}. Replay:"]
                lines += [f"    {command}" for command in finding.replay]
        counts = Counter(finding.status for finding in self.findings)
        totals = [f"{counts[s]} {s}" for s in ("failed", "passed", "skipped") if counts[s]]
        return "\n".join([*lines, "", ", ".join(totals)])
