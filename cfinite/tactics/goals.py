"""What many tactics look for in a goal, or in one of its formulas."""

from collections.abc import Set

from proofs.kernel.goals import Goal
from proofs.language.formulas import And, Atom, Formula, atoms
from proofs.language.terms import Apply, Expression, Sum, Term, variables, walk


def everything(goal: Goal) -> And:
    """The conclusion and the hypotheses as one formula, in which to look for a part."""
    return And((goal.conclusion, *goal.hypotheses))


def only_about(names: Set[str], goal: Goal) -> Goal:
    """The goal with the ranges of these variables, and the hypotheses that have no others."""
    kept = tuple(x for x in goal.hypotheses if x.variables <= names)
    return Goal({x: goal.range(x) for x in sorted(names)}, kept, goal.conclusion)


def moving(root: Expression, goal: Goal) -> list[str]:
    """The variables that have more than one value."""
    return sorted(variables(root) - goal.fixed.keys())


def given_primes(goal: Goal) -> list[Term]:
    """The terms that a hypothesis says are prime."""
    stated = (x for x in goal.hypotheses if isinstance(x, Atom) and x.relation == "prime")
    return [x.arguments[0] for x in stated]


def varying_moduli(*formulas: Formula) -> list[Term]:
    """Each M of an M | X in them, if it has a variable."""
    moduli = (x.arguments[0] for x in atoms(And(formulas)) if x.relation == "|")
    return [modulus for modulus in moduli if variables(modulus)]


def applications(root: Expression, *operations: str) -> list[Apply]:
    """The parts that have one of these operations."""
    return [x for x in walk(root) if isinstance(x, Apply) and x.operation in operations]


def exponentials(root: Expression) -> list[Apply]:
    """The powers that have a variable in their exponents."""
    return [x for x in applications(root, "^") if variables(x.arguments[1])]


def has_a_sum(root: Expression) -> bool:
    return any(isinstance(part, Sum) for part in walk(root))
