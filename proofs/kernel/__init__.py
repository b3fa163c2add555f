"""The kernel: one judgment, hypotheses |- formula, and the only maker of theorems. It is trusted.

    goals     the judgment, and what a rule is given and returns
    steps     a proof as it is offered, and as it was checked
    theorems  what a claim establishes, and the sentence that says so
    claims    a claim as JSON

The rules are in `proofs.rules`.
"""
