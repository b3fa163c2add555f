"""The one language of statements, in which every claim is written. It is trusted.

terms        numbers, variables, operations, sums; the traversal and the substitution
recurrences  the sequences that terms call
formulas     relations, connectives and statements
evaluation   their meaning, with `arithmetic` and `surds` for the operations
ranges       the values that hypotheses leave to a variable
lines        linear terms, and how small they get where the variables range
printing     plain text, with the `conventions` that a statement rests on
encoding     JSON
"""
