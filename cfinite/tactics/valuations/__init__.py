"""The tactic for conditions such as n | 2^n + 1 on a product of powers. `tactic` is its entry.

clauses, problem        a goal's conjuncts and its family
sequences, expansions   a value as an integer sequence, and other ways to write it
limits, products        the p-adic limits of a sequence, and the reasons why one is 0
tables                  tables by period and by step
values, requirements    a clause's value on a box, and what is asked of it at a prime
leaves, lifting         one clause on one box: it is settled, or the box is split
primality, splits       what is asked of n itself, and the ways to split a box
deciding, classification, formulas      the trees of boxes
"""
