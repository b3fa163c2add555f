"""The rules for the valuation of a C-finite value on a product of powers, as in n | 2^n + 1.

    comparison            the rules "valuation", "expansion" and "from divisibility"
    expansions            the value, written with one integer sequence s
    period, step          tables of s modulo a power of p
    limit, norm, product  the reasons why s vanishes p-adically, which a step needs
    bounds, forms         from a table to bounds that are linear on a whole box

docs/rules/step.md has the proofs.
"""
