"""The named tests as they stand in a goal, where those that have a formula are unfolded."""

from cfinite.tactics.goals import everything
from proofs.kernel.goals import Goal
from proofs.language.formulas import And, Atom, Formula, atom, atoms, conjuncts, normal
from proofs.language.printing import NAMED_TESTS
from proofs.language.terms import Apply, Call, Term, divide, factors, subtract, unnamed, variables


def fermat_test(part: Formula) -> tuple[Term, Term, Term] | None:
    """x, b and e, if it is x | b^e - c or x | b^e + c, and e is x, x - 1 or (x - 1)/2."""
    match part:
        case Atom("|", (x, Apply("+" | "-", (Apply("^", (b, e)), _)))):
            return (x, b, e) if e in (x, subtract(x, 1), divide(subtract(x, 1), 2)) else None
    return None


def is_eulers(part: Formula) -> bool:
    """Whether it is a congruence for b^((x-1)/2) modulo x."""
    return (test := fermat_test(part)) is not None and test[2] == divide(subtract(test[0], 1), 2)


def frobenius_tests(goal: Goal) -> list[tuple[Term, int, int]]:
    """x, P and Q for each hypothesis that x is a Frobenius pseudoprime, which is unfolded."""
    found = []
    for hypothesis in goal.hypotheses:
        match hypothesis:
            case Atom("|", (x, Apply("-", (Call(u), Apply("kronecker"))))) if u.name == "U":
                match u.coefficients:
                    case (int(p), int(c)) if goal.gives(normal(Atom("frobenius", (x,), (p, -c)))):
                        found.append((x, p, -c))
    return found


def is_about_tests(goal: Goal) -> bool:
    """Whether it has a test with no formula; Frobenius's, or Euler's at a composite; or Fermat's to
    any base, at what may be a Carmichael number."""
    parts = atoms(everything(goal))
    composites = {x.arguments[0] for x in parts if x.relation == "composite"}
    claimed = filter(None, map(fermat_test, conjuncts(goal.conclusion)))
    return (
        any(x.relation in NAMED_TESTS for x in parts)
        or any(x.arguments[0] in composites and is_eulers(x) for x in parts)
        or any(variables(b) and len(factors(unnamed(x))) > 2 for x, b, _ in claimed)
        or bool(frobenius_tests(goal))
    )


def supposed_base(goal: Goal) -> int | None:
    """A constant base to which the goal's one variable is supposed to be a pseudoprime."""
    if len(goal.variables) != 1:
        return None
    (x,) = goal.variables
    if goal.gives(atom("carmichael", x)):
        return 2
    for part in atoms(And(goal.hypotheses)) if goal.gives(atom("composite", x)) else ():
        match part.arguments if part.relation in NAMED_TESTS else fermat_test(part):
            case (subject, int(base), *_) if subject == x and abs(base) > 1:
                return base
    return None
