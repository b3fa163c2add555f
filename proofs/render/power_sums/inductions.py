"""The inductions from n to pn, as a base case and a step. Their identities become lemmas."""

from dataclasses import replace

from proofs.language.evaluation import Evaluator
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Call, Term, multiply, power, subtract
from proofs.primes import valuation
from proofs.render.identities import ansatz
from proofs.render.mathematics import expression, listing, number, numbers, recurrence, values_of_n
from proofs.render.parts import Cite, Lemma, Paragraph
from proofs.render.power_sums import places
from proofs.render.solutions import unmetered
from proofs.rules.power_sums.induction import (
    FactorInduction,
    Factors,
    RemainderInduction,
    floor_over,
    powers_of,
)

_A, _B = (Call(Recurrence((), (), name=letter), "n") for letter in "ab")  # only to be printed


def _gathered(factors: Factors) -> Term:
    """b(n) Q(b(n)), with the constants first and the powers of b(n) itself gathered into one."""
    own = 1 + sum(times for terms, times in factors if terms == (0, 1))
    constants = tuple(factor for factor in factors if len(factor[0]) == 1)
    others = tuple(factor for factor in factors if len(factor[0]) > 1 and factor[0] != (0, 1))
    return multiply(*powers_of(constants, _B), power(_B, own), *powers_of(others, _B))


def by_factors(induction: FactorInduction, is_alone: bool, cite: Cite) -> list[Paragraph]:
    """`is_alone` says that the induction covers all the primes of n."""
    test, base, classes = induction.test, induction.base, induction.classes
    b, steps = f"$b(n) = {expression(subtract(_A, test[0]))}$", []
    for p, (factors, law) in induction.steps.items():
        identity = f"$$b({p}n) = {expression(_gathered(factors))}.$$"
        statement = f"With {b}, for {values_of_n(base % classes, classes)}, {identity}"
        lemma = cite(Lemma(statement, ansatz(law, cite), test=test))
        cofactor = expression(multiply(*powers_of(factors, _B)))
        because = f"${p}$ divides ${cofactor}$, so " * ("b" in cofactor)
        steps.append(f"{because}${p}b(n)$ divides $b({p}n)$ by {lemma}")
    exact = places.exact_term(test, base)
    value = "" if exact is None else f" = {number(exact - test[0])}"
    primes, part = numbers(induction.steps), "$n$"
    if not is_alone:
        part = f"the part of $n$ made of the prime{'s' * (len(induction.covers) > 1)} "
        part += numbers(induction.covers)
    kept = rf", so that $n \equiv {number(base % classes)} \pmod{{{number(classes)}}}$"
    step = (
        f"Let $n$ be {_multiples(base, list(induction.steps))}{kept * (classes > 2)}, and let "
        f"$b(n)$ be divisible by {part} and by {primes}. Then {'; and '.join(steps)}. So the same "
        f"holds for {listing(f'${p}n$' for p in induction.steps)}."
    )
    start = f"With {b}, $b({number(base)}){value}$ is divisible by ${number(induction.modulus)}$."
    return [("Base case", start), ("Step", step)]


def _multiples(base: int, primes: list[int]) -> str:
    return f"${number(base)}$ times {'powers' if primes[1:] else 'a power'} of {numbers(primes)}"


def _from_one(sequence: Recurrence) -> Recurrence:
    """The same terms from n = 1 on. A certificate may give earlier ones, which no rule checks."""
    evaluator = Evaluator(unmetered())
    end = max(1, sequence.regular_from) + len(sequence.coefficients)
    terms = tuple(evaluator.term(sequence, n) for n in range(1, end))
    return replace(sequence, initial=terms, offset=1)


def by_remainder(induction: RemainderInduction, cite: Cite) -> list[Paragraph]:
    test, p, divisibility = induction.test, induction.prime, induction.divisibility
    exponent = floor_over(induction.divisor)
    sequence = recurrence(_from_one(induction.remainder))
    statement = f"The sequence $b(n) = a({p}n) - a(n)^{{{p}}}$ obeys {sequence}."
    first = cite(Lemma(statement, ansatz(induction.law, cite), test=test))
    divisor = expression(power(p, exponent))
    statement = rf"With $b$ as in {first}, for all $n \ge 1$, ${divisor}$ divides $b(n)$."
    assert isinstance(divisibility.quotient, Recurrence)
    divisibility = replace(divisibility, quotient=_from_one(divisibility.quotient))
    second = cite(Lemma(statement, ansatz(divisibility, cite), test=test))

    cases = [places.congruence(test, n, test[0], modulus) for n, modulus in induction.cases]
    c1, (last, modulus) = number(test[0]), induction.cases[-1]
    reached, v = number(last // induction.divisor), valuation(modulus, p, unmetered())[0]
    whose = "n" if last % p == 0 else f"{p}n"  # the induction starts from v >= 1
    step = (
        rf"Let $n$ be {_multiples(last, [p])}, let ${p}^v$ be the power of ${p}$ in ${whose}$, "
        rf"and let $a(n) \equiv {c1} \pmod{{{p}^v}}$. As $v \ge 1$, this gives "
        rf"$a(n)^{{{p}}} \equiv {c1} \pmod{{{p}^{{v+1}}}}$. Now ${expression(exponent)} > v$: at "
        rf"$n = {number(last)}$ this reads ${reached} > {v}$, and each factor ${p}$ at "
        rf"least doubles the left side and adds $1$ to the right. So {second} shows that "
        rf"${p}^{{v+1}}$ divides $b(n)$, and $a({p}n) = a(n)^{{{p}}} + b(n) \equiv {c1} "
        rf"\pmod{{{p}^{{v+1}}}}$."
    )
    return [("Base case" + "s" * (len(cases) > 1), f"{listing(cases)}."), ("Step", step)]
