"""The proof of each kind of checked claim, as paragraphs."""

import re
from collections import defaultdict

from proofs.checker import Checked
from proofs.identities import Expression, IdentityProof, IdentityRefutation
from proofs.induction import Induction
from proofs.pseudoprimes import Classification, FamilyProof, NumberProof, Refutation
from proofs.render import lemmas, places
from proofs.render.exponents import describe
from proofs.render.lemmas import Cite, Lemma
from proofs.render.mathematics import (
    expression,
    listing,
    number,
    numbers,
    recurrence,
    values_of_n,
)
from proofs.render.statements import definitions, member, relation, shown
from proofs.work import Work

Paragraph = tuple[str, str]  # a heading, which may be empty, and the text
_LISTED = 12  # more boxes or classes than this are counted, and left to the certificate


def argument(result: Checked, cite: Cite) -> list[Paragraph]:
    if isinstance(result, FamilyProof):
        return _family(result, cite)
    if isinstance(result, Classification):
        return _classification(result, cite)
    if isinstance(result, IdentityProof):
        return [("", lemmas.ansatz(result, cite))]
    if isinstance(result, IdentityRefutation):
        left, right = expression(result.statement.left), expression(result.statement.right)
        sides = f"${left}$ is ${number(result.left)}$ and ${right}$ is ${number(result.right)}$"
        return [("", f"At $n = {number(result.n)}$, {sides}.")]
    return [("", _number(result) if isinstance(result, NumberProof) else _refutation(result, cite))]


def _family(result: FamilyProof, cite: Cite) -> list[Paragraph]:
    test, shape = result.statement.test, shown(result.statement.family)
    paragraphs = []
    if result.induction:
        rule = _remainder if result.induction.remainder else _factors
        where = f" at {listing(map(number, result.induction.covers))}" * bool(result.orbits)
        paragraphs += [
            (title + where, text) for title, text in rule(result, result.induction, cite)
        ]
    for place, tried in result.orbits:
        text = places.orbit(place, tried, shape.box, shape.variables, cite)
        if formula := result.formulas.get(place.p):
            given = definitions(formula.statement, skip="a")
            claim = relation(formula.statement)
            statement = f"{given}Then {claim}" if given else claim.replace("for", "For", 1)
            lemma = cite(Lemma(statement, lemmas.ansatz(formula, cite), test=test))
            text += f" For $a$ itself, the step from $n$ to ${place.p}n$ is {lemma}."
        paragraphs.append((f"The prime {number(place.p)}", text))
    passes = rf"$a(n) \equiv {number(test[0])} \pmod{{n}}$"
    least = member(shape, shape.starts)
    composite = f"Each is a multiple of ${least}$, which" if shape.variables else "It"
    subject = "for every member" if shape.variables else "holds"
    return [*paragraphs, ("Conclusion", f"So {passes} {subject}. {composite} is composite.")]


def _abbreviate(node: Expression, c1: int) -> Expression:
    """Write b(n) for a(n) - c1."""
    if not isinstance(node, tuple):
        return node
    if node[0] == "-" and node[2:] == (c1,) and node[1][:2] == ("call", "a"):
        return ("call", "b", node[1][2])
    return tuple(_abbreviate(part, c1) for part in node)


def _higher_power(match: re.Match[str]) -> str:
    """b(n) times a power of b(n)."""
    return f"b(n)^{{{int(match[2] or 1) + 1}}}"


def _factors(result: FamilyProof, induction: Induction, cite: Cite) -> list[Paragraph]:
    test, ((base, modulus),) = result.statement.test, induction.cases
    b = f"$b(n) = {expression(('-', ('call', 'a', 'n'), test[0]))}$"
    steps = []
    for p, proof in induction.factors.items():
        law = proof.statement
        left, right = (_abbreviate(side, test[0]) for side in (law.left, law.right))
        product = re.sub(r"^b\(n\)\\,b\(n\)(\^\{(\d+)\})?", _higher_power, expression(right))
        identity = f"$${expression(left)} = {product}.$$"
        statement = f"With {b}, for {values_of_n(law.start, law.step)}, {identity}"
        lemma = cite(Lemma(statement, lemmas.ansatz(proof, cite), test=test))
        cofactor = expression(("*", *right[2:]))
        steps.append(f"${p}$ divides ${cofactor}$, so ${p}b(n)$ divides $b({p}n)$ by {lemma}")
    exact = places.exact_term(test, base)
    value = "" if exact is None else f" = {number(exact - test[0])}"
    primes, part = numbers(induction.factors), "$n$"
    if result.orbits:
        part = f"the part of $n$ made of the prime{'s' * (len(induction.covers) > 1)} "
        part += numbers(induction.covers)
    step = (
        f"Let $n$ be ${number(base)}$ times powers of {primes}, and let $b(n)$ be divisible by "
        f"{part} and by {primes}. Then {'; and '.join(steps)}. So the same holds for "
        f"{listing(f'${p}n$' for p in induction.factors)}."
    )
    start = f"With {b}, $b({number(base)}){value}$ is divisible by ${number(modulus)}$."
    return [("Base case", start), ("Step", step)]


def _remainder(result: FamilyProof, induction: Induction, cite: Cite) -> list[Paragraph]:
    assert induction.remainder
    test, (p,), (law, divisor) = result.statement.test, induction.covers, induction.remainder
    sequence = recurrence("b", dict(law.statement.sequences)["b"])
    statement = f"The sequence $b(n) = {expression(law.statement.left)}$ obeys {sequence}."
    first = cite(Lemma(statement, lemmas.ansatz(law, cite), test=test))
    statement = f"With $b$ as in {first}, {relation(divisor.statement)}"
    second = cite(Lemma(statement, lemmas.ansatz(divisor, cite), test=test))
    cases = [places.congruence(test, n, test[0], modulus) for n, modulus in induction.cases]
    c1, last = number(test[0]), number(induction.cases[-1][0])
    step = (
        rf"Let $n$ be ${last}$ times a power of ${p}$, let ${p}^v$ be the power of ${p}$ in $n$, "
        rf"and let $a(n) \equiv {c1} \pmod{{{p}^v}}$. Then $a(n)^{{{p}}} \equiv {c1} "
        rf"\pmod{{{p}^{{v+1}}}}$. As ${expression(divisor.statement.left[2])} > v$, {second} shows "
        rf"that ${p}^{{v+1}}$ divides $b(n)$. So $a({p}n) = a(n)^{{{p}}} + b(n) \equiv {c1} "
        rf"\pmod{{{p}^{{v+1}}}}$."
    )
    return [("Base case" + "s" * (len(cases) > 1), f"{listing(cases)}."), ("Step", step)]


def _number(result: NumberProof) -> str:
    witness, c1 = number(result.witness), number(result.statement.test[0])
    why = f"${witness}$ divides it"
    if result.n % result.witness:
        why = f"it fails the strong probable-prime test to the base ${witness}$"
    return (
        rf"Raising $x$ to the power $n$ modulo $f$ and $n$ gives $a(n) \equiv {c1} \pmod{{n}}$. "
        f"And $n$ is composite, as {why}."
    )


def _refutation(result: Refutation, cite: Cite) -> str:
    test, shape, place = result.statement.test, shown(result.statement.family), result.place
    if result.reason != "fails":
        return f"A pseudoprime is composite, and $n = {member(shape, result.point)}$ is not."
    value, modulus = (result.excess + test[0]) % result.modulus, number(result.modulus)
    wrong = rf"$a(n) \equiv {number(value)} \not\equiv {number(test[0])} \pmod{{{modulus}}}$"
    ending = f"{wrong}, and ${modulus}$ divides $n$."
    if not place:
        n = shape.member(result.point, Work()) if shape.bits(result.point) < 32 else 0
        if n and (exact := places.exact_term(test, n)) is not None:
            return f"Here $a({n}) = {number(exact)}$. So {ending}"
        return f"Raising $x$ to the power $n$ modulo $f$ and ${modulus}$ gives {ending}"
    m, e = place.start(tuple((value, 0) for value in result.point))
    index = expression(("*", m or place.period, ("^", place.p, place.depth(m, e))))
    return (
        rf"{places.period(place)} Here $n = {number(place.p)}^{{{number(e)}}}m$ with "
        rf"$m \equiv {number(m)} \pmod{{N}}$. By {lemmas.limit(cite)}, $a(n)$ is congruent to "
        f"$a({index})$ modulo ${modulus}$. So {ending}"
    )


def _classification(result: Classification, cite: Cite) -> list[Paragraph]:
    shape, paragraphs = shown(result.statement.family), []
    for box, orbits in list(zip(result.boxes, result.orbits, strict=True))[:_LISTED]:
        reasons = (
            f"Take the prime ${number(place.p)}$. "
            + places.orbit(place, tried, box, shape.variables, cite)
            for place, tried in orbits
        )
        text = f"Consider {describe(shape, [box])}. {' '.join(reasons)} These $n$ are composite."
        paragraphs.append(("Members that pass", text))
    if len(result.boxes) > _LISTED:
        more = f"The other ${len(result.boxes) - _LISTED}$ cases go the same way."
        paragraphs.append(("Members that pass", more))
    by_prime = defaultdict(list)
    for box, p in result.failing:
        by_prime[p].append(box)
    for p, boxes in sorted(by_prime.items()):
        which = f"${len(boxes)}$ further classes of exponents, which the certificate lists"
        if len(text := describe(shape, boxes)) < 80 * _LISTED:
            which = text
        if not p:
            paragraphs.append(("Members that are not composite", f"Those with {which}."))
            continue
        why = places.failure(result.places[p], result.shallow[p], shape.variables, cite)
        paragraphs.append((f"Members that fail at {number(p)}", f"Consider {which}. {why}"))
    return [*paragraphs, ("Conclusion", "These cases cover all exponents.")]
