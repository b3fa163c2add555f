"""Proofs about a family with one variable, put together from the rules of `proofs.rules.classical`.

The variable's range is covered by residue classes and single values, each with its own verdict.
The tactic and `proofs.legacy` both build their proofs here. Nothing in this package is trusted.

    classes   the verdict on a residue class, from rules about each atom of the conclusion
    values    the verdict on one value, by computation
    trees     a proof, a classification or a smallest counterexample, from the verdicts
    residues  the formula that a classification states
"""
