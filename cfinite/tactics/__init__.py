"""Tactics: the searches that turn a goal into a proof for the kernel.

`router` lists them in the order in which they are tried. Before writing a helper, look in these:

    search          what a tactic is given and returns, and its share of the work
    goals           the parts of a goal: its moving variables, its primes, its powers
    subgoals        a step of a rule, side conditions, lemmas, and cases
    points          the first points of a goal, as a sample
    factorisations  a polynomial as a term, and its factors
    letters         names for the sequences that a proof brings in

`proofs.building` has the steps of the general rules.
"""
