"""Scoring what a pipeline found against ground truth.

total = Tally()
for case in find_cases(folder):
    total += tally(case.truth, list(lipikosh.read(case.image)))
print(total.figures())
"""

from lipikosh.evaluation.counts import Tally
from lipikosh.evaluation.icdar import Label
from lipikosh.evaluation.measures import tally
from lipikosh.evaluation.truth import Case, Truth, find_cases

__all__ = ["Case", "Label", "Tally", "Truth", "find_cases", "tally"]
