"""The proofs of a family, of a number, of a counterexample and of one prime, as paragraphs."""

from proofs.kernel.steps import Step
from proofs.language.formulas import Not
from proofs.language.terms import multiply, power
from proofs.render.mathematics import expression, listing, number, polynomial, powers
from proofs.render.parts import Cite, Paragraph, Part
from proofs.render.power_sums import lemmas, places
from proofs.render.power_sums.inductions import by_factors, by_remainder
from proofs.render.power_sums.reading import Failing, Passing
from proofs.render.solutions import unmetered
from proofs.render.statements import member, shown
from proofs.rules.power_sums.depth import Orbit
from proofs.rules.power_sums.induction import FactorInduction, RemainderInduction
from proofs.shapes import prime_power
from proofs.work import Work

Induction = FactorInduction | RemainderInduction


def facts_of(family: Passing) -> list[Induction | Orbit]:
    """Each induction once, and then the orbits."""
    facts = {id(step.facts): step.facts for step in family.at_primes.values()}
    return sorted(facts.values(), key=lambda fact: isinstance(fact, Orbit))


def _induction(induction: Induction, is_alone: bool, cite: Cite) -> list[Paragraph]:
    if isinstance(induction, FactorInduction):
        paragraphs, covers = by_factors(induction, is_alone, cite), induction.covers
    else:
        paragraphs, covers = by_remainder(induction, cite), (induction.prime,)
    where = "" if is_alone else f" at {listing(map(number, covers))}"
    return [(title + where, text) for title, text in paragraphs]


def family(found: Passing, cite: Cite) -> list[Part]:
    test, shape, facts = found.test, shown(found.shape), facts_of(found)
    parts: list[Part] = []
    for fact in facts:
        if isinstance(fact, Orbit):
            place = places.reopened(fact.place)
            parts += places.orbit(place, fact.residues, shape.box, shape.variables, cite)
        else:
            parts += _induction(fact, len(facts) == 1, cite)
    passes = rf"$a(n) \equiv {number(test[0])} \pmod{{n}}$"
    if shape.variables:
        least = member(shape, shape.starts)
        ending = f" for every member. Each is a multiple of ${least}$, which is composite."
    else:
        factored = (prime_power(shape, p, unmetered())[0] for p in found.at_primes)
        ending = f". And $n = {powers(factored, ())}$ is composite."
    return [*parts, ("Conclusion", f"So {passes}{ending}")]


def single_number(found: Passing) -> str:
    witness, c1 = number(found.witness), number(found.test[0])
    why = f"${witness}$ divides it"
    if not found.is_factor:
        why = f"it fails the strong probable-prime test to the base ${witness}$"
    return (
        rf"Raising $x$ to the power $n$ modulo $f$ and $n$ gives $a(n) \equiv {c1} \pmod{{n}}$. "
        f"And $n$ is composite, as {why}."
    )


def refutation(found: Failing, cite: Cite) -> str:
    test, shape, place = found.test, found.shape, found.place
    if not found.modulus:
        return f"A pseudoprime is composite, and $n = {member(shape, shape.starts)}$ is not."
    value, modulus = (found.excess + test[0]) % found.modulus, number(found.modulus)
    wrong = rf"$a(n) \equiv {number(value)} \not\equiv {number(test[0])} \pmod{{{modulus}}}$"
    ending = f"{wrong}, and ${modulus}$ divides $n$."
    if not place:
        n = shape.member(shape.starts, Work()) if shape.bits(shape.starts) < 32 else 0
        if n and (exact := places.exact_term(test, n)) is not None:
            return f"Here $a({n}) = {number(exact)}$. So {ending}"
        return f"Raising $x$ to the power $n$ modulo $f$ and ${modulus}$ gives {ending}"
    m, e = place.start(shape.box)
    residue = places.positive(place, m)
    index = expression(multiply(residue, power(place.p, place.depth(m, e))))
    cofactor = rf"with $m \equiv {number(residue)} \pmod{{N}}$"
    return (
        rf"{places.period(place)} Here $n = {expression(power(place.p, e))}\cdot m$ "
        f"{cofactor if place.period > 1 else 'for an integer $m$'}. By {lemmas.limit(cite)}, "
        f"$a(n)$ is congruent to $a({index})$ modulo ${modulus}$. So {ending}"
    )


def at_one_prime(step: Step, cite: Cite) -> str:
    """Why all members pass at a prime or all fail there, with the definitions that this needs."""
    fact = step.facts
    test = fact.place.sums.test if isinstance(fact, Orbit) else fact.test
    opening = (
        "In this step $a(n)$ is the sum of the $n$-th powers of the roots of "
        f"$f = {polynomial(test)}$."
    )
    if not isinstance(fact, Orbit):
        return " ".join([opening, *(text for _, text in _induction(fact, False, cite))])
    return f"{opening} {places.residues(fact, isinstance(step.goal.conclusion, Not), cite)}"
