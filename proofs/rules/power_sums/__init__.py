"""The rules for a test on a product of powers: that n passes at a prime p, or that it fails there.

    goals      the form of their goals, v_p(a(n) - c1) >= v_p(n)
    depth      rule "orbit", with the period at p and the reasons for an infinite depth
    induction  rules "factor" and "remainder", which go from n to pn along identities

docs/rules/tests.md has the proofs.
"""
