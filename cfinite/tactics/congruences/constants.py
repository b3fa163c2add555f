"""A modulus or a gcd that divides a constant, because that is a combination of its multiples.

Such a gcd is periodic, and such a modulus is bounded. The router goes on from there.
"""

from flint import fmpz_mod_poly_ctx, fmpz_poly

from cfinite.factoring import easy_primes
from cfinite.tactics.congruences.generators import Generators
from cfinite.tactics.congruences.multiples import Multiples, parts_with
from cfinite.tactics.congruences.tactic import add_gcds, attempt, divisibility, reduce_facts
from cfinite.tactics.counterexamples import refuted_at
from cfinite.tactics.rings import rows_of
from cfinite.tactics.search import Outcome, Search
from cfinite.tactics.subgoals import by_whether, cited, each_decided, with_changes
from proofs.building import after_lemma, contradiction
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import Atom, Formula, Not, at_least, atoms, divides, equal, negation
from proofs.language.ranges import Range, as_range
from proofs.language.terms import Apply, Term, apply, operation, variables
from proofs.rules import rule_named
from proofs.rules.computation import points
from proofs.rules.intervals import tightened

_LONGEST = 50_000  # the period of a gcd that is handed to the router
_FACTORING = 200_000  # steps, for a resultant


def _constant(known: Multiples) -> tuple[int, Proof] | None:
    """The least number that the modulus is seen to divide, with the proof."""
    if (c := known.constant()) != 1:
        reduce_facts(known)
        add_gcds(known, 1)
        if known.constant() != 1:
            known.ring.relate_ranges()
        c = known.constant()
    proof = known.proof(c) if c else None
    return (c, proof) if proof else None


def of_gcds(goal: Goal, search: Search) -> Outcome | None:
    """Decides a claim on a gcd that is bounded, or that has the divisors of the other side."""
    for g in parts_with("gcd", Goal(goal.ranges, (), goal.conclusion)):
        is_open = all(map(variables, g.arguments)) and not all(map(_is_bounded, g.arguments))
        if is_open and (found := _by_bounded_gcd(goal, g, search)):
            return found
    with attempt(search):
        match goal.conclusion:
            case Atom("=", (a, b)) if "gcd" in (operation(a), operation(b)):
                return _same_divisors(goal, a, b, search) if variables(a) and variables(b) else None
    return None


def _is_bounded(term: Term) -> bool:
    return isinstance(term, Apply) and term.operation == "gcd" and not variables(term.arguments[1])


def _by_bounded_gcd(goal: Goal, g: Apply, search: Search) -> Outcome | None:
    equation = None
    with attempt(search):
        if refutation := _at_common_roots(goal, g, search):
            return refutation
        if not (found := _constant(Multiples(goal, g, [], search))) or found[0] > _LONGEST:
            return None
        (a, b), (c, proof) = g.arguments, found
        new = 1 if c == 1 else apply("gcd", apply("gcd", a, c), apply("gcd", b, c))
        shown: dict[Formula, Proof] = {divides(g, c): proof}
        equation = cited(goal.showing(equal(g, new)), "bounded gcd", (a, b, c), shown, search)
    if not equation or goal.conclusion == equal(g, new):
        return equation
    return with_changes(goal, [(g, new, equation)], search)


def _at_common_roots(goal: Goal, g: Apply, search: Search) -> Outcome | None:
    """Two polynomials in one variable share a prime only if it divides their resultant, and then
    at their common roots modulo that prime. Those may lie far beyond any trial of the points."""
    ring = Generators(goal, (), search)
    a, b = map(ring.polynomial, g.arguments)
    if len(ring.terms) != 1 or goal.variables != {*ring.terms.values()}:
        return None
    (x,), degree = goal.variables, int(max(a.total_degree(), b.total_degree()))
    pair = [{sum(degrees): c.numerator for degrees, c in rows_of(f)} for f in (a, b)]
    first, second = (fmpz_poly([f.get(i, 0) for i in range(degree + 1)]) for f in pair)
    search.work.multiply(degree**2, degree * (first * second).height_bits())
    values = []
    for p in easy_primes(abs(int(first.resultant(second))) or 1, _FACTORING) or ():
        field = fmpz_mod_poly_ctx(p)
        if (shared := field(first).gcd(field(second))).degree() > 0:
            classes = (Range(residue=int(root), modulus=p) for root, _ in shared.roots())
            values += [(goal.range(x) & allowed).first() for allowed in classes]
    return next(filter(None, (refuted_at(goal, {x: n}, search) for n in sorted(values))), None)


def _same_divisors(goal: Goal, a: Term, b: Term, search: Search) -> Proof | None:
    shown: dict[Formula, Proof] = {}
    for modulus, value in ((a, b), (b, a)):
        if not (proof := divisibility(Multiples(goal, modulus, [value], search), value)):
            return None
        shown[divides(modulus, value)] = proof
    return cited(goal, "same divisors", (a, b), shown, search)


def before_cases(goal: Goal, search: Search) -> Outcome | None:
    """A conclusion that only places variables needs the bound once, before it is split."""
    return of_moduli(goal, search) if all(map(as_range, atoms(goal.conclusion))) else None


def of_moduli(goal: Goal, search: Search) -> Outcome | None:
    """Bounds M by a hypothesis M | X. A conclusion that denies M | X is supposed false for this."""
    is_denied = isinstance(goal.conclusion, Not) and _moving_modulus(goal.conclusion.formula)
    if is_denied and not goal.gives(denial := negation(goal.conclusion)):
        return by_whether(goal, denial, search) if _bounded(goal.assuming(denial), search) else None
    if not (found := _bounded(goal, search)):
        return None
    modulus, c, proof = found
    divisor, size = divides(modulus, c), at_least(c, modulus)
    bound = cited(goal.assuming(divisor).showing(size), "bounded divisor", (modulus, c), {}, search)
    if not bound:
        return None
    outcome = _by_divisors(goal.assuming(divisor, size), divisor, search)
    if isinstance(outcome, Proof):
        return after_lemma(divisor, proof, after_lemma(size, bound, outcome))
    return refuted_at(goal, outcome.point, search)


def _by_divisors(goal: Goal, divisor: Atom, search: Search) -> Outcome:
    """Beside other variables, each value for which the modulus divides the constant is a case."""
    x, *others = divisor.variables
    allowed = tightened(goal, search.evaluator).get(x, Range())
    if others or goal.variables == {x} or goal.is_vacuous or not allowed.is_finite:
        return search.decide(goal)
    tried = points({x: allowed.values()}, search.work)
    witness = {"variable": x, "values": [p[x] for p in tried if search.evaluator.holds(divisor, p)]}
    found = each_decided(rule_named("values")(goal, witness, search).premises[:-1], search)
    if not isinstance(found, list):
        return found[1]
    denial = Proof("compute", {"hypotheses": True})
    no_other = contradiction(divisor, denial)
    return Proof("values", witness, (*found, no_other))


def _moving_modulus(formula: Formula) -> Term | None:
    match formula:
        case Atom("|", (modulus, _)) if variables(modulus):
            return modulus
    return None


def _bounded(goal: Goal, search: Search) -> tuple[Term, int, Proof] | None:
    """A modulus, a number that it divides, and the proof; unless a hypothesis says just that."""
    for modulus in dict.fromkeys(filter(None, map(_moving_modulus, goal.hypotheses))):
        with attempt(search):
            found = _constant(Multiples(goal, modulus, [], search))
            if found and not goal.gives(divides(modulus, found[0])):
                return modulus, *found
    return None
