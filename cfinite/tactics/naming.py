"""Finding the member of a family in a claim that was typed without one, and naming it n.

In 3^(i+1) | 2^(3^i) + 1 the member is 3^i, and in 3 | 4^k - 1 it is k.
"""

from dataclasses import dataclass, field, replace

from cfinite.tactics import indices
from cfinite.tactics.goals import everything, exponentials
from cfinite.tactics.reductions import Reduction, renaming, rewriting
from cfinite.tactics.search import Search
from proofs.building import IDENTITY
from proofs.kernel.goals import Goal
from proofs.language.evaluation import Evaluator
from proofs.language.formulas import And, Atom, Formula, atoms, conjuncts, equal
from proofs.language.printing import NAMED_TESTS, letters
from proofs.language.terms import (
    Apply,
    Call,
    Expression,
    Named,
    Sum,
    Term,
    add,
    operation,
    power,
    sequences,
    transform,
    unnamed,
    variables,
    walk,
)


def is_about_members(formula: Formula) -> bool:
    """Whether a formula in normal form only joins what the theories of families take."""

    def is_a_clause(part: Formula) -> bool:
        if not isinstance(part, Atom) or part.relation in ("splits", *NAMED_TESTS):
            return False
        is_a_valuation = any(operation(side) == "valuation" for side in part.arguments)
        is_positive = part.relation == ">=" and isinstance(part.arguments[0], Named)
        return part.relation not in ("=", ">=") or is_a_valuation or is_positive

    parts = conjuncts(formula)
    return bool(parts) and all(map(is_a_clause, parts))


@dataclass
class Naming:
    """Writes terms in a member. Each of the `changes` is a term, and its equal in the member.

    With `only_values`, moduli and the formulas for valuations stay as they are.
    """

    member: Named
    evaluator: Evaluator
    only_values: bool
    changes: dict[Term, Term] = field(default_factory=dict)

    def formula(self, formula: Formula) -> Formula:
        return transform(formula, lambda part: self._atom(part) if isinstance(part, Atom) else None)

    def _atom(self, atom: Atom) -> Atom:
        chosen = _values(atom) if self.only_values else atom.arguments
        changed = (transform(x, self._term) if x in chosen else x for x in atom.arguments)
        return atom.with_children(list(changed))

    def _term(self, term: Expression) -> Term | None:
        member = self.member
        if term == member.term:
            return member
        if not isinstance(term, Apply) or member.term in walk(term):
            return None
        for raised in (member, power(member, 2), power(member, 3)):
            if found := indices.affine_in(term, unnamed(raised), self.evaluator):
                multiple, rest = indices.times(found[0], raised), found[1]
                constant = rest.numerator if rest.denominator == 1 else rest
                return self.changes.setdefault(term, add(multiple, constant) if rest else multiple)
        return None


def naming_of(conclusion: Formula, evaluator: Evaluator) -> Naming | None:
    """For the first term of which each value in a conclusion is a function."""
    clauses = atoms(conclusion)
    values = And(tuple(replace(clause, arguments=_values(clause)) for clause in clauses))
    units = indices.units(indices.pieces(values, evaluator), evaluator)
    subjects = [x.arguments[0] for x in clauses if x.relation in ("prime", "composite")]
    moduli = [x.arguments[0] for x in clauses if x.relation == "|" and units]
    powers = units if len(units) == 1 and is_product_of_powers(units[0]) else []
    bare = conclusion.variables if not units and len(conclusion.variables) == 1 else ()
    # A modulus comes first if it is the whole of an index, as in 2^p - 1 | 2^(2^p - 1) - 2.
    indexing = [x for x in moduli if operation(x) not in ("*", "^") and x in walk(values)]
    for term in dict.fromkeys([*subjects, *indexing, *powers, *moduli, *units, *bare]):
        if not variables(term) or not conclusion.variables <= variables(term):
            continue
        naming = Naming(Named("n", term), evaluator, term in powers and term not in subjects)
        if not variables(transform(naming.formula(values), _without_member)):
            naming.changes.clear()
            return naming
    return None


def _without_member(part: Expression) -> int | None:
    return 1 if isinstance(part, Named) else None


def _values(clause: Atom) -> tuple[Term, ...]:
    """The arguments that have to be functions of the member: no modulus, and no formula."""
    if clause.relation == "|":
        return clause.arguments[-1:]
    valuations = [side for side in clause.arguments if operation(side) == "valuation"]
    return (max(valuations, key=_exponentials),) if valuations else clause.arguments


def _exponentials(term: Term) -> int:
    """The number of sequences and of powers with a varying exponent in a term."""
    return sum(isinstance(x, Call) for x in walk(term)) + len(exponentials(term))


def is_product_of_powers(term: Term) -> bool:
    return operation(term) in ("*", "^", "/") and _exponentials(term) > 0


def with_member(goal: Goal, search: Search) -> Reduction | None:
    """The goal with its member named. A variable n gives up its letter, unless it is the member."""
    naming = is_about_members(goal.conclusion) and naming_of(goal.conclusion, search.evaluator)
    if not naming:
        return None
    if "n" in goal.variables and naming.member.term != "n":
        renamed = renaming(goal, "n", letter_for_n(goal))
        rest = with_member(renamed.inner, search)
        return rest and renamed.then(rest)
    conclusion = naming.formula(goal.conclusion)
    equations = {old: Goal(goal.ranges, (), equal(old, new)) for old, new in naming.changes.items()}
    if not all(search.accepts(equation, IDENTITY) for equation in equations.values()):
        return None
    changes = [(old, new, equations[old], IDENTITY) for old, new in naming.changes.items()]
    return rewriting(goal, conclusion, changes)


def letter_for_n(goal: Goal) -> str:
    """A letter that a goal does not use."""
    formulas = everything(goal)
    taken = {"n", *(part.variable for part in walk(formulas) if isinstance(part, Sum))}
    taken |= {sequence.name for sequence in sequences(formulas)}
    return letters(sorted(goal.variables | {"n"}), taken)["n"]
