"""A family with one parameter as text, LaTeX and SymPy; its members; and a result in a line."""

from collections.abc import Iterator
from itertools import count
from typing import TYPE_CHECKING

from flint import fmpq_poly

from cfinite.errors import InputError
from cfinite.rationals import all_to_flint
from families.classical.findings import Findings
from families.classical.lemmas import SearchLemmas
from families.classical.trials import quick_trials
from proofs import Rejected, Undecided, printing
from proofs.classical.members import Members, Statement
from proofs.classical.polynomials import as_polynomial
from proofs.classical.results import Classification, Established, Proof, Refutation, renamed
from proofs.classical.spans import Span, substitute
from proofs.classical.trials import Trial, Trials
from proofs.fileformat import size
from proofs.identities import Expression
from proofs.work import DEFAULT_LIMIT, Work

if TYPE_CHECKING:
    import sympy

_SHOWN_BITS = 200  # of a counterexample in a line


def text(family: Members) -> str:
    """The canonical text, without the hypothesis that `given_text` gives."""
    t, step = family.variable, printing.number(family.step)

    def written(tree: Expression) -> str:
        return printing.expression(substitute(tree, {"n": t})).replace(" ", "")

    clauses = [written(family.formula)]
    clauses += [f"{written(tree)} prime" for tree in family.primes]
    clauses += [f"{written(tree)} splits" for tree in family.splits]
    clauses += [f"{written(tree)} composite" for tree in family.composites]
    clauses += [f"{t} != {printing.number(x)}" for x in family.without]
    if family.step > 1:
        clauses.append(f"{t} = {printing.number(family.start % family.step)} mod {step}")
    return ", ".join([*clauses, f"{t}>={printing.number(family.start)}"])


def given_text(family: Members) -> str | None:
    if not family.given:
        return None
    return " and ".join(renamed(c, {"n": family.variable}).plain() for c in family.given.clauses)


def _trials(family: Members, steps: int = DEFAULT_LIMIT) -> tuple[Trials, SearchLemmas]:
    if family.splits:
        raise InputError("which primes split depends on the test; the proof shows the first member")
    return quick_trials(Statement(family, (1,), None), Work(steps))


def member(family: Members, value: int | None = None) -> int:
    """The member at a value of the variable, or the first."""
    trials, _ = _trials(family, DEFAULT_LIMIT // 10 if value is None else DEFAULT_LIMIT)
    try:
        if value is None:
            value = next(filter(trials.is_member, count(family.start, family.step)))
        n = trials.value(family.formula, value) if trials.is_member(value) else None
    except Undecided:
        raise InputError("that member is too far out, or has too many digits to write") from None
    except Rejected as error:
        raise InputError(str(error)) from None
    if not isinstance(n, int):
        raise InputError(f"this value gives no whole member of {text(family)}")
    return n


def contains(family: Members, n: int) -> bool:
    try:
        return any(_solutions(family, n))
    except (Undecided, Rejected) as error:
        raise InputError(
            f"cannot tell whether that is a member of {text(family)}: {error}"
        ) from None


def _solutions(family: Members, n: int) -> Iterator[bool]:
    """For each value at which the term is n, whether it gives a member."""
    trials, lemmas = _trials(family)
    if polynomial := as_polynomial(family.formula):
        roots = fmpq_poly(all_to_flint((polynomial - n).coefficients)).roots()
        yield from (trials.is_member(int(root.p)) for root, _ in roots if root.q == 1)
        return
    findings = Findings(trials.statement, lemmas)
    for t in filter(trials.is_member, count(family.start, family.step)):
        if (value := trials.value(family.formula, t)) == n:
            yield True
        elif value > n and findings.stays_above(Span(t, family.step), n):
            return


def latex(family: Members) -> str:
    from proofs.render.classical.statements import set_of

    return f"${set_of(family)}$"


def to_sympy(family: Members) -> "sympy.Expr":
    """The member in an integer symbol. A named sequence is an undefined function."""
    import sympy

    from cfinite.statements.symbols import expression

    variable = sympy.Symbol(family.variable, integer=True)
    return expression(family.formula).xreplace({sympy.Symbol("n"): variable})


def notes(checked: Established) -> list[str]:
    """What follows the verdict and the family in a result's one line."""
    t, said = checked.statement.family.variable, []
    exact = checked if isinstance(checked, Classification) else None
    if isinstance(checked, Refutation):
        failure, exact = checked.failure, checked.repair
        short = isinstance(failure, Trial) and size(failure.n) <= _SHOWN_BITS
        n = printing.number(failure.n) if short and isinstance(failure, Trial) else "the member"
        said.append(f"at {t}={printing.number(failure.at)}, {n} {checked.fault}")
        if not checked.smallest:
            said.append("not every smaller value was checked")
    if isinstance(checked, Proof) and all(leaf.empty for leaf in checked.cover.leaves):
        listed = ", ".join(printing.number(single.at) for single in checked.cover.singles)
        said.append(f"its only members have {t}={listed}" if listed else "it has no members")
    if exact:
        said.append(f"it holds {exact.values(t)}" if exact.boxes else "no member passes")
    return said
