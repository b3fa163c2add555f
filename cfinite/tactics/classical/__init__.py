"""The tactic for a family with one variable: terms of a sequence, and products of prime forms.

    tactic        `decide` and `classify`
    membership    the member at a value, and whether a number is a member
    covering      cuts the variable's range into residue classes
    settling      tries the rules on one class, with candidates from `progressions` and `factors`
    sequences     finds the lemmas that the rules ask for, from the guesses of `fitting`

The rules are in `proofs.rules.classical`, and `proofs.covers` joins them into proofs.
"""
