"""The paper's constants and inequalities, as functions. Chapters 6 and 7 prove them.

Where a printed statement needs a repair, the repaired one is the default and `as_printed=True`
gives the paper's.
"""

from .lemmas import Inequality, lemma1, lemma2, lemma2_counterexample, lemma3, theorem1
from .propositions import Requirements, beta_cap, proposition2, regret_bound
from .setting import Setting
from .steps import proof_steps

__all__ = [
    "Inequality",
    "Requirements",
    "Setting",
    "beta_cap",
    "lemma1",
    "lemma2",
    "lemma2_counterexample",
    "lemma3",
    "proof_steps",
    "proposition2",
    "regret_bound",
    "theorem1",
]
