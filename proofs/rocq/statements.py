"""A condition in Rocq: its statement as it was typed, under `let`s for its sequences and for n.

Each clause is one conjunct, and so are a residue class and a nature that n is to have.
"""

from dataclasses import replace

from proofs.congruences.conditions import Clause, Condition, Divides, Valuation, parts
from proofs.identities import Expression, Recurrence
from proofs.rocq import syntax
from proofs.rocq.expressions import require_whole, shifted
from proofs.rocq.limits import lacks
from proofs.rocq.syntax import ATOM, OWN, applied, atom, formula
from proofs.shapes import Point, Shape

_NATURES = {"composite": "composite n", "prime": "(1 < n /\\ ~ composite n)"}


class Statement:
    """A condition on a family, with names that Rocq can use."""

    def __init__(self, condition: Condition, shape: Shape) -> None:
        if not all(sequence.whole for _, sequence in condition.sequences):
            raise lacks("a sequence with fractions in its definition")
        self.letters = syntax.names(name for name, _ in condition.sequences)
        self.sequences = {self.letters[name]: value for name, value in condition.sequences}
        self.shape, self.nature = syntax.renamed(shape, self.sequences), condition.nature
        pairs = zip(shape.variables, self.shape.variables, strict=True)
        self.variables = {old: new for old, new in pairs if old != "n"}
        self.clauses = list(map(self._renamed, condition.clauses))
        if condition.step > 1:
            rest = ("-", "n", condition.residue) if condition.residue else "n"
            self.clauses.append(Divides(condition.step, rest))

    def _renamed(self, clause: Clause) -> Clause:
        def tree(node: Expression) -> Expression:
            require_whole(node)
            if isinstance(node, tuple) and node[0] == "call":
                return ("call", self.letters[node[1]], tree(node[2]))
            if isinstance(node, tuple):
                return (node[0], *map(tree, node[1:]))
            return self.variables.get(node, node)

        if isinstance(clause, Divides):
            return Divides(tree(clause.modulus), tree(clause.value))
        return replace(clause, value=tree(clause.value), equals=tree(clause.equals))

    def text(self, point: Point | None = None, negated: bool = False) -> str:
        """For every member, or at one point."""
        lines = [f"let {name} := {_defined(s)} in" for name, s in self.sequences.items()]
        if point is None:
            before = syntax.quantifier(self.shape)
        else:
            values = zip(self.shape.variables, point, strict=True)
            before = "".join(f"let {v} := {atom(value)} in " for v, value in values)
        nature = [_NATURES[self.nature]] if self.nature else []
        conjuncts = [*map(_stated, self.clauses), *nature]
        claim = " /\\ ".join(conjuncts)
        if negated:
            claim = f"~ ({claim})" if len(conjuncts) > 1 else f"~ {claim}"
        lines.append(f"{before}let n := {formula(syntax.members(self.shape))} in {claim}")
        return "\n  ".join(lines)


def _defined(sequence: Recurrence) -> str:
    term = applied("term", list(map(int, sequence.coefficients)), list(map(int, sequence.initial)))
    return f"fun n => {term} ({formula(shifted('n', sequence))})" if sequence.offset else term


def own_valuation(clause: Valuation) -> Expression:
    """What the clause equals, with OWN for the exponent of its prime in n."""
    own = ("v", clause.prime, "n")

    def tree(node: Expression) -> Expression:
        if node == own:
            return OWN
        if isinstance(node, tuple) and node[0] == "v":
            raise lacks("a formula with another valuation than that of n at the same prime")
        return (node[0], *map(tree, node[1:])) if isinstance(node, tuple) else node

    return tree(clause.equals)


def about_valuation(clause: Valuation, argument: str, value: str) -> str:
    """The clause for a value, which is given both as an argument and as it stands alone."""
    p, equals = atom(clause.prime), formula(own_valuation(clause), ATOM)
    if clause.exact:
        return f"has_valuation {p} {argument} {equals}"
    return f"({p} ^ {equals} | {value})"


def _stated(clause: Clause) -> str:
    if isinstance(clause, Divides):
        return f"({formula(clause.modulus)} | {formula(clause.value)})"
    text = about_valuation(clause, formula(clause.value, ATOM), formula(clause.value))
    if OWN in parts(own_valuation(clause)):
        return f"(forall {OWN}, has_valuation {atom(clause.prime)} n {OWN} -> {text})"
    return text
