"""The bases of powers, and the numbers of a recurrence, reduced modulo an ideal.

Either each is reduced where it stands, as (n+2)^n to 2^n modulo n. Or the powers with one factor
in their exponents are first joined, as x^(3n) to (x^3)^n, which is 1^n modulo x^2 + x + 1.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

from cfinite.tactics.congruences.generators import Generators
from cfinite.tactics.congruences.ideals import Ideal
from cfinite.tactics.factorisations import product
from cfinite.tactics.goals import everything
from cfinite.tactics.rings import rows_of
from proofs.fileformat import Json
from proofs.kernel.goals import Goal
from proofs.language.terms import (
    Apply,
    Named,
    Parametric,
    ParametricCall,
    Sum,
    Term,
    combination,
    parametric_sequences,
    power,
    substitute,
    variables,
    walk,
)
from proofs.names import names_in
from proofs.rules.congruences import renamed

Changes = dict[str, tuple[Term, Term]]


@dataclass(frozen=True)
class Replacement:
    """The witnesses of rule "congruent terms": a form, and the old and new term of each place."""

    form: Term
    changes: Changes
    names: dict[str, str] = field(default_factory=dict)  # of the sequences that have changed

    @property
    def new(self) -> Term:
        terms = {x: new for x, (_, new) in self.changes.items()}
        return renamed(substitute(self.form, terms), self.names)

    @property
    def reversed(self) -> "Replacement":
        changes = {x: (new, old) for x, (old, new) in self.changes.items()}
        names = {new: old for old, new in self.names.items()}
        return Replacement(renamed(self.form, self.names), changes, names)

    @property
    def witness(self) -> Json:
        changes = {letter: list(pair) for letter, pair in self.changes.items()}
        names = {"names": list(map(list, self.names.items()))} if self.names else {}
        return {"form": self.form, "changes": changes, **names}


def free_letter(changes: Changes, goal: Goal) -> str:
    letters = (f"place{i}" for i in count())
    return next(x for x in letters if x not in changes and x not in goal.variables)


def _place(term: Term, changes: Changes, ring: Generators, ideal: Ideal) -> Term:
    """A letter for a term that has a smaller remainder, which is noted; or else the term."""
    f = ring.polynomial(term)
    if (rest := ideal.remainder(f)) == f:
        return term
    earlier = (x for x, (old, _) in changes.items() if old == term)
    letter = next(earlier, None) or free_letter(changes, ring.goal)
    changes[letter] = term, ring.term(rest)
    return letter


def in_place(value: Term, ring: Generators, ideal: Ideal) -> Replacement | None:
    changes: Changes = {}

    def reduced(term: Term) -> Term:
        is_free = variables(term) <= ring.goal.variables  # of the variables of sums
        return _place(term, changes, ring, ideal) if is_free else form(term, True)

    def form(term: Term, is_base: bool = False) -> Term:
        match term:
            case Apply("+" | "-" | "*", parts):
                return term.with_children([reduced(x) if is_base else form(x) for x in parts])
            case Apply("^", (base, exponent)):
                return power(reduced(base) if variables(exponent) else form(base), exponent)
            case ParametricCall(sequence, index):
                return term.with_children([index, *map(reduced, sequence.children)])
            case Sum(_, low, high, body):
                return term.with_children([low, high, form(body, True)])
            case Named(_, inner):
                return term if (changed := form(inner)) == inner else changed
        return term

    found = Replacement(form(value), changes)
    for sequence in parametric_sequences(found.form):
        if sequence.variables & changes.keys():
            new = substitute(sequence, {x: new for x, (_, new) in changes.items()})
            found.names[sequence.name] = _name_for(new, ring)
    return found if changes else None


def _name_for(sequence: Parametric, ring: Generators) -> str:
    """That of a sequence of the goal with the same definition, or else its own with a number."""
    formulas = everything(ring.goal)
    shape = sequence.offset, len(sequence.coefficients), len(sequence.initial)
    for other in parametric_sequences(formulas):
        is_alike = (other.offset, len(other.coefficients), len(other.initial)) == shape
        if is_alike and all(map(ring.algebra.are_equal, other.children, sequence.children)):
            return other.name
    taken = names_in(formulas) | ring.goal.variables
    return next(x for i in count(1) if (x := f"{sequence.name[:24]}{i}") not in taken)


def regrouped(value: Term, ring: Generators, ideal: Ideal) -> Iterator[Replacement]:
    """A replacement for each factor of the exponents by which a base becomes smaller."""
    f = ring.polynomial(value)
    if any(isinstance(x, ParametricCall) for x in walk(value)):
        return
    used = [ring.powers[i][1] for i, e in enumerate(f.degrees()) if e > 0 and i in ring.powers]
    for factor in sorted({i for degrees in used for i, e in enumerate(degrees) if e}):
        changes: Changes = {}
        parts = []
        for monomial, c in rows_of(f):
            base, rest = _joined(monomial, factor, ring)
            unit = tuple(int(i == factor) for i in range(len(monomial)))
            raised = base and power(_place(base, changes, ring, ideal), ring.exponent(unit))
            whole = product([*filter(None, (ring.monomial(rest), raised))])
            parts.append((c, None if whole == 1 else whole))
        if changes:
            yield Replacement(combination(parts), changes)


def _joined(
    monomial: tuple[int, ...], factor: int, ring: Generators
) -> tuple[Term | None, tuple[int, ...]]:
    """A monomial is B^k times a rest, where k is a factor of the exponents. This gives B too."""
    bases, rest = list[Term](), list(monomial)
    for i, e in enumerate(monomial):
        if e and i in ring.powers and ring.powers[i][1][factor]:
            base, degrees = ring.powers[i]
            others = ring.exponent(tuple(d - (j == factor) for j, d in enumerate(degrees)))
            exponent = product([e, others])
            bases.append(base if exponent == 1 else power(base, exponent))
            rest[i] = 0
    return product(bases) if bases else None, tuple(rest)
