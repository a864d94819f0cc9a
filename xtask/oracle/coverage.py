"""What a run has tested, and what it should have."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from .algorithms import ALGORITHMS
from .answer import FILTERS
from .compare import ANSWERED, REFUSED
from .grammar import ALGEBRAIC, JOINERS, RELATIONS
from .problem import LAYOUT_FEATURES
from .questions import QUESTIONS
from .sets import SET_FEATURES

# A shorter run may miss something by chance.
PROBLEMS_FOR_FULL_COVERAGE = 1000
DISAGREED = "disagreed"

FORMS = [*RELATIONS, *JOINERS, *(form for forms in ALGEBRAIC.values() for form in forms)]
FEATURES = sorted(
    {form.feature for form in FORMS if form.feature}
    | {*SET_FEATURES, *QUESTIONS, *FILTERS, *LAYOUT_FEATURES}
)


@dataclass
class Coverage:
    problems: int = 0
    nonempty: int = 0
    # By algorithm and outcome.
    runs: Counter[tuple[str, str]] = field(default_factory=Counter)
    # How many problems with each feature were rightly answered.
    features: Counter[str] = field(default_factory=Counter)

    def add(self, other: Coverage) -> None:
        self.problems += other.problems
        self.nonempty += other.nonempty
        self.runs.update(other.runs)
        self.features.update(other.features)

    def gaps(self) -> list[str]:
        """What was never answered, in a run that is long enough to expect everything."""
        if self.problems < PROBLEMS_FOR_FULL_COVERAGE:
            return []
        algorithms = [name for name in ALGORITHMS if not self.runs[name, ANSWERED]]
        return algorithms + [name for name in FEATURES if not self.features[name]]

    def table(self) -> str:
        outcomes = (ANSWERED, REFUSED, DISAGREED)
        lines = [f"{'algorithm':22}" + "".join(f"{outcome:>11}" for outcome in outcomes)]
        for name in ALGORITHMS:
            lines.append(f"{name:22}" + "".join(f"{self.runs[name, o]:11}" for o in outcomes))
        rarest = sorted(FEATURES, key=lambda name: self.features[name])[:3]
        lines.append(
            f"features answered: {sum(self.features[name] > 0 for name in FEATURES)} of "
            f"{len(FEATURES)}; rarest: " + ", ".join(f"{n} ({self.features[n]})" for n in rarest)
        )
        lines.append(f"nonempty answers: {self.nonempty / max(self.problems, 1):.0%}")
        return "\n".join(lines)
