"""A formula at many numbers at once, by NumPy, kernels and FLINT.

It is a fast twin of the evaluator, to which it hands each number at which a formula is unusual.
"""
