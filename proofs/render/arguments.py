"""The proofs of a family, of a number and of a counterexample, as paragraphs."""

from dataclasses import replace
from operator import mul

from proofs.conjectures import FamilyProof, NumberProof, Refutation
from proofs.identities import Expression, Recurrence
from proofs.induction import Induction
from proofs.render import lemmas, places
from proofs.render.identities import ansatz
from proofs.render.lemmas import Cite, Lemma
from proofs.render.mathematics import (
    expression,
    listing,
    number,
    numbers,
    powers,
    recurrence,
    values_of_n,
)
from proofs.render.parts import Paragraph, Part
from proofs.render.statements import member, shown
from proofs.shapes import single, valuation
from proofs.work import Work


def family(result: FamilyProof, cite: Cite) -> list[Part]:
    test, shape = result.statement.test, shown(result.statement.family)
    parts: list[Part] = []
    if induction := result.induction:
        rule = _remainder if induction.remainder else _factors
        where = f" at {listing(map(number, induction.covers))}" * bool(result.orbits)
        parts += [(title + where, text) for title, text in rule(result, induction, cite)]
    for place, tried in result.orbits:
        parts += places.orbit(places.reopened(place), tried, shape.box, shape.variables, cite)
    passes = rf"$a(n) \equiv {number(test[0])} \pmod{{n}}$"
    ending = f"So {passes}. And $n = {powers(result.powers, shape.variables)}$ is composite."
    if shape.variables:
        least = member(shape, shape.starts)
        ending = (
            f"So {passes} for every member. Each is a multiple of ${least}$, which is composite."
        )
    return [*parts, ("Conclusion", ending)]


def _abbreviate(node: Expression, c1: int) -> Expression:
    """Write b(n) for a(n) - c1."""
    if not isinstance(node, tuple):
        return node
    if node[0] == "-" and node[2:] == (c1,) and node[1][:2] == ("call", "a"):
        return ("call", "b", node[1][2])
    return tuple(_abbreviate(part, c1) for part in node)


def _gathered(product: Expression) -> Expression:
    """b(n) times powers, with those of b(n) itself gathered into one."""
    _, b, *factors = product
    own = [factor for factor in factors if expression(factor[1]) == expression(b)]
    constants = [factor for factor in factors if "b" not in expression(factor)]
    others = [factor for factor in factors if factor not in own + constants]
    return ("*", *constants, ("^", b, 1 + sum(times for _, _, times in own)), *others)


def _factors(result: FamilyProof, induction: Induction, cite: Cite) -> list[Paragraph]:
    test, ((base, modulus),) = result.statement.test, induction.cases
    b = f"$b(n) = {expression(('-', ('call', 'a', 'n'), test[0]))}$"
    steps, classes = [], 1
    for p, proof in induction.factors.items():
        law = proof.statement
        left, right = (_abbreviate(side, test[0]) for side in (law.left, law.right))
        identity = f"$${expression(left)} = {expression(_gathered(right))}.$$"
        statement = f"With {b}, for {values_of_n(law.start, law.step)}, {identity}"
        lemma = cite(Lemma(statement, ansatz(proof, cite), test=test))
        cofactor, classes = expression(("*", *right[2:])), law.step
        because = f"${p}$ divides ${cofactor}$, so " * ("b" in cofactor)
        steps.append(f"{because}${p}b(n)$ divides $b({p}n)$ by {lemma}")
    exact = places.exact_term(test, base)
    value = "" if exact is None else f" = {number(exact - test[0])}"
    primes, part = numbers(induction.factors), "$n$"
    if result.orbits:
        part = f"the part of $n$ made of the prime{'s' * (len(induction.covers) > 1)} "
        part += numbers(induction.covers)
    kept = rf", so that $n \equiv {number(base % classes)} \pmod{{{number(classes)}}}$"
    step = (
        f"Let $n$ be {_multiples(base, list(induction.factors))}{kept * (classes > 2)}, and let "
        f"$b(n)$ be divisible by {part} and by {primes}. Then {'; and '.join(steps)}. So the same "
        f"holds for {listing(f'${p}n$' for p in induction.factors)}."
    )
    start = f"With {b}, $b({number(base)}){value}$ is divisible by ${number(modulus)}$."
    return [("Base case", start), ("Step", step)]


def _multiples(base: int, primes: list[int]) -> str:
    return f"${number(base)}$ times {'powers' if primes[1:] else 'a power'} of {numbers(primes)}"


def _from_one(sequence: Recurrence) -> Recurrence:
    """The same terms from n = 1 on. A certificate may give earlier ones, which no rule checks."""
    terms, order = list(sequence.initial), len(sequence.coefficients)
    while len(terms) < order + 1 - sequence.offset:
        terms.append(sum(map(mul, sequence.coefficients, reversed(terms))))
    return Recurrence(sequence.coefficients, tuple(terms[1 - sequence.offset :]), 1)


def _remainder(result: FamilyProof, induction: Induction, cite: Cite) -> list[Paragraph]:
    assert induction.remainder
    test, (p,), (law, divisor) = result.statement.test, induction.covers, induction.remainder
    sequence = recurrence("b", _from_one(dict(law.statement.sequences)["b"]))
    statement = f"The sequence $b(n) = {expression(law.statement.left)}$ obeys {sequence}."
    first = cite(Lemma(statement, ansatz(law, cite), test=test))
    power = divisor.statement.left
    statement = rf"With $b$ as in {first}, for all $n \ge 1$, ${expression(power)}$ divides $b(n)$."
    assert divisor.quotient
    divisor = replace(divisor, quotient=_from_one(divisor.quotient))
    second = cite(Lemma(statement, ansatz(divisor, cite), test=test))

    cases = [places.congruence(test, n, test[0], modulus) for n, modulus in induction.cases]
    c1, (last, modulus) = number(test[0]), induction.cases[-1]
    exponent, v = power[2], valuation(modulus, p, Work(2**63))[0]
    reached = last if exponent == "n" else last // exponent[1][2]
    whose = "n" if last % p == 0 else f"{p}n"  # the induction starts from v >= 1
    step = (
        rf"Let $n$ be {_multiples(last, [p])}, let ${p}^v$ be the power of ${p}$ in ${whose}$, "
        rf"and let $a(n) \equiv {c1} \pmod{{{p}^v}}$. As $v \ge 1$, this gives "
        rf"$a(n)^{{{p}}} \equiv {c1} \pmod{{{p}^{{v+1}}}}$. Now ${expression(exponent)} > v$: at "
        rf"$n = {number(last)}$ this reads ${number(reached)} > {v}$, and each factor ${p}$ at "
        rf"least doubles the left side and adds $1$ to the right. So {second} shows that "
        rf"${p}^{{v+1}}$ divides $b(n)$, and $a({p}n) = a(n)^{{{p}}} + b(n) \equiv {c1} "
        rf"\pmod{{{p}^{{v+1}}}}$."
    )
    return [("Base case" + "s" * (len(cases) > 1), f"{listing(cases)}."), ("Step", step)]


def single_number(result: NumberProof) -> str:
    witness, c1 = number(result.witness), number(result.statement.test[0])
    why = f"${witness}$ divides it"
    if result.n % result.witness:
        why = f"it fails the strong probable-prime test to the base ${witness}$"
    return (
        rf"Raising $x$ to the power $n$ modulo $f$ and $n$ gives $a(n) \equiv {c1} \pmod{{n}}$. "
        f"And $n$ is composite, as {why}."
    )


def refutation(result: Refutation, cite: Cite) -> str:
    shape = shown(result.statement.family)
    text = f"A pseudoprime is composite, and $n = {member(shape, result.point)}$ is not."
    if result.reason == "fails":
        text = _failure(result, cite)
    least = shape.variables and result.point == shape.starts
    return f"{text} It is the least member." if least else text


def _failure(result: Refutation, cite: Cite) -> str:
    test, shape = result.statement.test, result.statement.family
    value, modulus = (result.excess + test[0]) % result.modulus, number(result.modulus)
    wrong = rf"$a(n) \equiv {number(value)} \not\equiv {number(test[0])} \pmod{{{modulus}}}$"
    ending = f"{wrong}, and ${modulus}$ divides $n$."
    if not result.place:
        n = shape.member(result.point, Work()) if shape.bits(result.point) < 32 else 0
        if n and (exact := places.exact_term(test, n)) is not None:
            return f"Here $a({n}) = {number(exact)}$. So {ending}"
        return f"Raising $x$ to the power $n$ modulo $f$ and ${modulus}$ gives {ending}"
    place = places.reopened(result.place)
    m, e = place.start(single(result.point))
    residue = places.positive(place, m)
    index = expression(("*", residue, ("^", place.p, place.depth(m, e))))
    cofactor = rf"with $m \equiv {number(residue)} \pmod{{N}}$"
    return (
        rf"{places.period(place)} Here $n = {expression(('^', place.p, e))}\cdot m$ "
        f"{cofactor if place.period > 1 else 'for an integer $m$'}. By {lemmas.limit(cite)}, "
        f"$a(n)$ is congruent to $a({index})$ modulo ${modulus}$. So {ending}"
    )
