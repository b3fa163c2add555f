"""From a sentence about sequences to the checker's Statement, and the search for its verdict.

terms      formulas with several variables, sums and square roots, with the help of `dots`,
           `parities`, `roots`, `waves` and `linear`
domain     the integers that a statement speaks of
asking     both together, and the forms that the checker takes
reach      what lies outside the rule, and how that is said
deciding   a proof, a quotient or a first counterexample
fitting    the certified recurrence of an expression
hints      what may be said beside a counterexample
symbols    a statement in SymPy
"""
