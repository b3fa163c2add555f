"""The one path from a statement to a claim for the checker. The tactics are tried in order."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from importlib import import_module

from cfinite.tactics import members
from cfinite.tactics.goals import given_primes, varying_moduli
from cfinite.tactics.naming import is_about_members
from cfinite.tactics.pseudoprimes.forms import is_about_tests, supposed_base
from cfinite.tactics.search import Meaningless, Outcome, Search, Stuck, Tactic, TooLong
from proofs.building import with_least_member
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Claim, Classification, Refutation, goal_of
from proofs.language.formulas import And, Atom, Implies, Statement, atoms, conjuncts
from proofs.language.terms import named_member
from proofs.rules.members import shape_in
from proofs.work import Work


def _tactic(path: str, applies: Callable[[Goal], object] = lambda goal: True) -> Tactic:
    """The function of a module of this package, which loads when a goal first asks for it."""
    module, function = path.split(":")

    def tactic(goal: Goal, search: Search) -> Outcome | None:
        if not applies(goal):
            return None
        chosen: Tactic = getattr(import_module(f"cfinite.tactics.{module}"), function)
        return chosen(goal, search)

    return tactic


def _supposes_a_divisor(goal: Goal) -> bool:
    return bool(varying_moduli(*goal.hypotheses))


def _is_an_exercise(goal: Goal) -> bool:
    """Whether it has only equations and divisibilities, with no member, under mere comparisons."""
    claim = goal.conclusion
    if isinstance(claim, Implies):
        return _is_an_exercise(goal.assuming(claim.hypothesis).showing(claim.conclusion))
    claims, given = conjuncts(claim), atoms(And(goal.hypotheses))
    is_plain = all(isinstance(x, Atom) and x.relation in ("=", "|") for x in claims)
    is_free = all(x.relation in ("=", ">=") for x in given) and not named_member(claim)
    return is_plain and is_free and bool(claim.variables)


by_textbook = _tactic("textbook.tactic:briefly", _is_an_exercise)
_by_textbook_at_length = _tactic("textbook.tactic:decide", _is_an_exercise)


def _textbook_first(goal: Goal, search: Search) -> Outcome | None:
    return by_textbook(goal, search) if search.readable and search.depth == 1 else None


def _textbook_last(goal: Goal, search: Search) -> Outcome | None:
    """Some sums, such as those that telescope, have no other proof."""
    return _by_textbook_at_length(goal, search) if search.depth == 1 else None


# A family that names its member, what is evident or can be computed, and identities. Most false
# claims end at the last of these.
_AT_ONCE = (
    members.decide,
    _tactic("connectives:evident"),
    _textbook_first,
    _tactic("connectives:implication"),
    _tactic("counterexamples:few_points"),
    _tactic("pseudoprimes.tactic:decide", is_about_tests),
    _tactic("identities:at_once"),
    _tactic("counterexamples:early_points"),
)
# Congruences modulo a prime, and modulo numbers.
_BY_RESIDUES = (
    _tactic("every_prime.tactic:decide", given_primes),
    _tactic("every_prime.nonprimes:decide"),
    _tactic("descent.tactic:ahead_of_tables"),
    _tactic("congruences.constants:before_cases", _supposes_a_divisor),
    _tactic("tables:decide"),
)
# Hypotheses that are put to use by algebra, and comparisons.
_BY_ALGEBRA = (
    _tactic("hypotheses:odd_prime", given_primes),
    _tactic("cofactors:decide", _supposes_a_divisor),
    _tactic("congruences.tactic:decide"),
    _tactic("congruences.constants:of_gcds"),
    _tactic("hypotheses:by_equation"),
    _tactic("order.tactic:decide"),
)
# Divisors that vary, and terms that are composite.
_ON_DIVISORS = (
    _tactic("connectives:on_divisibilities", _supposes_a_divisor),
    _tactic("congruences.constants:of_moduli"),
    _tactic("descent.tactic:promising"),
    _tactic("prime_factors:decide"),
    _tactic("connectives:without_a_case"),
    _tactic("literals:by_bounds"),
    _tactic("literals:composite"),
    _tactic("arithmetic:first"),
    _tactic("hypotheses:contrapositive"),
)
# A claim as an instance of another, and a family whose member has to be found.
_AS_AN_INSTANCE = (
    _tactic("instances:further_in"),
    _tactic("instances:in_bases"),
    _tactic("pseudoprimes.counterexamples:first_failure", supposed_base),
    members.decide_unnamed,
    _tactic("every_prime.tactic:at_constant_primes"),
    _tactic("arithmetic:at_length"),
)
# The goal is taken apart, or is split into cases.
_IN_PARTS = (
    _tactic("connectives:without_upper_ends"),
    _tactic("connectives:each_part"),
    _tactic("literals:unequal"),
    _tactic("order.tactic:unequal"),
    _tactic("instances:in_indices"),
    _tactic("connectives:by_classification"),
    _tactic("connectives:by_residues"),
    _tactic("connectives:either_hypothesis"),
    _tactic("connectives:alternatives"),
    _tactic("connectives:equivalence"),
)
# What takes long.
_AT_LENGTH = (
    _textbook_last,
    _tactic("descent.tactic:any_claim"),
    _tactic("counterexamples:all_points"),
    _tactic("identities:at_length"),
)
TACTICS: Sequence[Tactic] = (
    _AT_ONCE + _BY_RESIDUES + _BY_ALGEBRA + _ON_DIVISORS + _AS_AN_INSTANCE + _IN_PARTS + _AT_LENGTH
)


def new_search(limit: int, readable: bool = False, theories: Sequence[str] = ()) -> Search:
    """`theories` are further modules for products of powers, which are asked first."""
    return Search(Work(limit), readable, TACTICS, (*theories, *members.ON_POWERS))


def decide(statement: Statement, search: Search) -> Claim:
    """A proof, or a counterexample that is the smallest if that can be told. Raises Undecided."""
    goal = goal_of(statement)
    try:
        found = search.decide(goal)
    except Meaningless:
        raise
    except (Stuck, TooLong) as reason:
        from cfinite.tactics.counterexamples import last_resort  # most goals start without it

        try:
            found = last_resort(goal, reason, new_search(search.work.limit))
        except Stuck as searched:
            has_own_search = statement.member and not isinstance(searched, Meaningless)
            raise (reason if has_own_search else searched) from None
    if isinstance(found, Proof):
        return Claim(statement, found)
    return Claim(statement, refutation=_smallest(goal, found, None, search))


def classify(statement: Statement, search: Search) -> Classification:
    """Exactly the values of the variables for which a claim about a family's members holds."""
    goal = goal_of(statement)
    try:
        found = None if statement.member else _by_descent(goal, search)
        found = found or _by_order(goal, search) or members.classify(goal, search)
    except Rejected as error:
        raise Stuck(str(error)) from None
    if found is None:
        raise Stuck(
            "only clauses such as M | u(n), and comparisons in one variable, are classified"
        )
    return found


def _by_descent(goal: Goal, search: Search) -> Classification | None:
    from cfinite.tactics.descent import classification  # a family starts without it

    return classification.classify(goal, search)


def _by_order(goal: Goal, search: Search) -> Classification | None:
    if any(x.relation not in ("=", ">=") for x in atoms(goal.conclusion)):
        return None
    from cfinite.tactics.order import tactic  # a divisibility starts without it

    return tactic.classify(goal, search)


def with_repair(claim: Claim, repair: Classification, search: Search) -> Claim:
    assert claim.refutation
    refutation = _smallest(goal_of(claim.statement), claim.refutation, repair, search)
    return replace(claim, refutation=refutation, classification=repair)


def _smallest(
    goal: Goal, found: Refutation, repair: Classification | None, search: Search
) -> Refutation:
    """The refutation, or an earlier one, with the proof that it is the smallest if cheap."""
    if found.smallest or not goal.variables:
        return found
    member = named_member(goal.conclusion)
    if member and is_about_members(goal.conclusion):
        with suppress(Rejected):
            shape = shape_in(goal, member, search)
            if not goal.hypotheses:
                return with_least_member(
                    found, goal, member, shape, repair, Work(search.work.limit)
                )
        return found
    if repair:
        return found
    from cfinite.tactics.counterexamples import earliest
    from cfinite.tactics.descent.tactic import smallest

    fresh = new_search(search.work.limit)
    return smallest(goal, found, fresh) or earliest(goal, found, fresh)
