"""Each side condition of the classical rules rejects a finding that breaks it alone.

The search supplies every true lemma that a rule asks for, so a rejection is the rule's own.
"""

from fractions import Fraction

import pytest

from cfinite.grammar import parse_sentence
from families.classical import read_family
from families.classical.trials import quick_trials
from families.primality import Test
from families.questions import as_question
from proofs import Rejected
from proofs.classical import fermat
from proofs.classical.cases import Case
from proofs.classical.cover import check_leaf, exceptions, find
from proofs.classical.growth import check_growth
from proofs.classical.lemmas import Lemma, Lemmas
from proofs.classical.members import Statement
from proofs.classical.polynomials import VARIABLE
from proofs.classical.spans import Span
from proofs.identities import Recurrence
from proofs.work import Work

LET = {
    "U": "a(n) = 3a(n-1) + 2a(n-2), a(0) = 0, a(1) = 1",
    "E": "a(n) = 2a(n-1) + 2a(n-2), a(0) = 0, a(1) = 1",
}
PAIR = "q(2q-1), q prime, 2q-1 prime"
CIPOLLA = "(4^p-1)/3, p prime"
GIVEN = "2^k-1, k | 2^k-2"
FERMAT = "2^(2^i)+1"
SCALED = ("n | U(n-1)", "U(p), p prime", (11, 0))


def trials(question, family):
    asked = as_question(question, LET if "|" in question else None)
    members = read_family(parse_sentence(family, sequences=LET), LET)
    if isinstance(asked, Test):
        return quick_trials(Statement(members, asked.coefficients, None), Work())[0]
    return quick_trials(Statement(members, None, asked.statement), Work())[0]


def found(question, family, span, record):
    judge = trials(question, family)
    return find(Case(judge.statement, Span(*span), judge.lemmas), record)


def factor(form=0, clause=0):
    return {"rule": "prime factor", "clause": clause, "form": form}


def progression(source, **fields):
    usual = {
        "prime": {"form": 0, "times": 2},
        "given": {"hypothesis": 0, "unit": [0, 1], "offset": 1, "scale": 1, "times": 1},
        "induction": {"unit": [0, 2], "offset": 1, "inner": 1, "start": 0, "step": 1, "times": 1},
        "value": {"unit": [0, 1], "times": 2},
    }
    return {"rule": "progression", "clause": 0, "source": source, **usual.get(source, {}), **fields}


def period(**fields):
    return {"rule": "period", "clause": 0, "start": 1, "period": 2, **fields}


def factors(multiplier, *trees):
    return {"rule": "factors", "multiplier": multiplier, "factors": trees}


TWO = ("^", 2, "n")
LESS, MORE = ("-", TWO, 1), ("+", TWO, 1)
HALF = {"remainder": ("-", TWO, 2), "side": 1}
UNIT = progression(
    "value", times=1, laps=1, remainder=("call", "U", ("-", "n", 2)), side=-1, lucas="U"
)
CONSEQUENCE = {"rule": "consequence", "clause": 0, "hypothesis": 0}
ACCEPTED = [
    ("n | 2^n+1", "3k, k | 2^k+1", (1, 2), CONSEQUENCE, True),
    ("2", PAIR, (5, 4), factor(1), True),
    ("2", PAIR, (7, 4), factor(1), False),
    ("2", CIPOLLA, (5, 1), progression("prime"), True),
    ("2", CIPOLLA, (3, 0), progression("value", **HALF), False),
    ("2", CIPOLLA, (3, 1), factors(3, LESS, MORE), True),
    ("n | 2^n-2", GIVEN, (2, 1), progression("given"), True),
    ("n | 2^n-2", FERMAT, (0, 1), progression("induction"), True),
    ("n | 2^n-8", "3p, p prime", (3, 2), period(), True),
    ("2", "F(k), k composite", (5, 1), {"rule": "index", "start": 3}, True),
    (
        "n | U(n-1)",
        "U(p), p prime",
        (17, 0),
        progression(
            "value", times=1, laps=1, remainder=("call", "U", ("-", "n", 1)), side=1, lucas="U"
        ),
        False,
    ),
]
REJECTED = [
    ("2", PAIR, (5, 4), {"rule": "magic"}, "rule of a finding is unknown"),
    # Classes with no member
    ("2", PAIR, (5, 2), {"rule": "no prime", "form": 0}, "no fixed divisor"),
    ("2", PAIR, (5, 0), {"rule": "no prime", "form": 0}, "no fixed divisor"),
    ("2", PAIR, (2, 2), {"rule": "no prime", "form": 0}, "may be its fixed divisor"),
    ("2", PAIR, (4, 2), {"rule": "no prime", "form": 2}, "no such prime"),
    ("2", "p, (p+1)/2 prime", (4, 1), {"rule": "no prime", "form": 0}, "not the same"),
    ("2", GIVEN, (1, 4), {"rule": "no solution", "hypothesis": 0, "divisor": 4}, "does not divide"),
    ("2", GIVEN, (2, 2), {"rule": "no solution", "hypothesis": 0, "divisor": 2}, "may hold"),
    ("2", GIVEN, (3, 3), {"rule": "no solution", "hypothesis": 0, "divisor": 3}, "not the same"),
    ("2", GIVEN, (4, 4), {"rule": "no solution", "hypothesis": 1, "divisor": 4}, "no such hyp"),
    (
        "2",
        "2^k, k^2 | 2^k",
        (4, 4),
        {"rule": "no solution", "hypothesis": 0, "divisor": 4},
        "linear",
    ),
    # Residues of the members
    ("2", "(2^k+1)/3", (1, 1), {"rule": "whole"}, "fractional part .* not the same"),
    ("2", "2^k-5", (1, 1), {"rule": "whole"}, "only later"),
    ("2", "p(p-9), p prime, p-9 prime", (2, 1), {"rule": "whole"}, "too small"),
    ("2", "k^2-8k+17", (1, 1), {"rule": "whole"}, "does not yet rise"),
    ("2", "100-k^2", (1, 1), {"rule": "whole"}, "polynomial falls"),
    ("n | 2^n, n odd", "F(k)", (1, 1), {"rule": "residue"}, "not the same"),
    ("n | 2^n-8", "3p, p prime", (3, 2), period(period=3), "a period is none"),
    ("n | 2^n-8", "3p, p prime", (3, 1), period(), "not the same"),
    ("n | 2^n-8", "3p, p prime", (3, 2), period(start=11), "too small"),
    ("n | 2^n-8", "3p, p prime", (3, 2), period(clause=1), "no such clause"),
    ("v_2(3^n-1) = 1", "3p, p prime", (3, 2), period(), "no such clause"),
    ("n | 2^n-8", CIPOLLA, (3, 2), period(), "no constant factor"),
    ("3 | 2^n-8", "(2^k+1)/3", (4, 2), period(), "not a whole number"),
    ("3 | 2^(n-30)", "3p, p prime", (3, 2), period(), "not always a whole number"),
    ("n | F(n-kronecker(5,n))", PAIR, (3, 2), factor(), "Kronecker symbol is not the same"),
    ("n | F(n-kronecker(3,n))", "2p, p prime", (7, 12), factor(), "does not fix a Kronecker"),
    # Products
    ("2", PAIR, (3, 2), factor(1), "Legendre symbol is not the same"),
    ("1,1", PAIR, (31, 60), factor(1), "does not settle"),
    ("2", "q(3q-2), q prime, 3q-2 prime", (7, 12), factor(1), "does not settle"),
    ("2", "(2q+1)(3q+1), 2q+1 prime, 3q+1 prime", (2, 1), factor(0), "not the same"),
    ("perrin", "p, p prime", (3, 2), factor(), "does not settle"),
    ("perrin", "p(2p-1), p splits, 2p-1 splits", (3, 2), factor(1), "does not settle"),
    ("n | 3^n-3", "p^2, p prime", (3, 2), factor(), "square of a prime"),
    ("n^2 | 3^n-3", "p, p prime", (3, 2), factor(), "square of a prime"),
    ("2", "q, q prime, 2q-1 prime", (3, 2), factor(1), "not a factor of the modulus"),
    ("2", CIPOLLA, (5, 2), factor(), "not a factor of the modulus"),
    ("n | 2^(n-30)-2", PAIR, (3, 2), factor(), "not always a whole number"),
    ("n | 5^(n-1)-1", PAIR, (3, 10), factor(1), "no prime at which a Legendre"),
    # Positions and progressions
    ("2", CIPOLLA, (5, 1), progression("oracle"), "source of a position is unknown"),
    ("2", CIPOLLA, (5, 1), progression("prime", times=1), "no divisibility"),
    ("n | 2^n-512", "2^k-1, k | 2^k-10", (1, 1), progression("given", offset=9, laps=1), "later"),
    ("2", CIPOLLA, (5, 1), progression("prime", laps=-1), "an offset falls"),
    ("2", CIPOLLA, (5, 1), progression("prime", laps=2), "grows faster"),
    ("2", CIPOLLA, (5, 1), progression("prime", times=6), "not the same"),
    ("2", CIPOLLA, (3, 18), progression("prime", times=9), "common factor"),
    ("2", "(2^p+1)/5, p prime", (6, 4), progression("prime"), "not a whole number"),
    ("1,1", "F(p), p prime", (7, 6), progression("prime"), "Legendre symbol is not the same"),
    ("2", "perrin(p), p prime", (5, 2), progression("prime"), "does not give the members"),
    ("2", "k*2^k+1, 2k+1 prime", (5, 2), progression("prime"), "does not divide the index"),
    ("2", "2^(2^i)+1, i prime", (3, 2), progression("prime"), "exponent of the index"),
    ("2", "2^(2^i)+1, i | 2^i", (3, 2), progression("given"), "exponent of the index"),
    ("2", GIVEN, (1, 1), progression("given", unit=[1, 1]), "no multiple"),
    ("2", GIVEN, (1, 1), progression("given", unit=[0, 2]), "no divisibility"),
    ("2", GIVEN, (1, 1), progression("given", unit=[0, -1]), "does not grow"),
    ("2", GIVEN, (3, 2), progression("given", unit=[0, Fraction(1, 2)]), "period is not whole"),
    ("2", GIVEN, (2, 2), progression("given", scale=2), "fixed part .* not the same"),
    ("2", "2^k, k-1 | 2^k", (1, 1), progression("given", unit=[-1, 1], offset=0), "not positive"),
    ("2", CIPOLLA, (5, 1), progression("induction"), "not a power"),
    ("2", FERMAT, (0, 1), progression("induction", start=1), "does not reach"),
    ("2", FERMAT, (0, 1), progression("induction", unit=[1, 1]), "not a multiple of the index"),
    ("2", FERMAT, (0, 1), progression("induction", unit=[0, 4]), "fails at its start"),
    ("2", FERMAT, (0, 1), progression("induction", offset=3), "no divisibility"),
    ("2", FERMAT, (0, 1), progression("induction", inner=2), "no divisibility"),
    ("2", CIPOLLA, (5, 2), progression("value"), "more than one value"),
    ("2", CIPOLLA, (3, 0), progression("value", unit=[-3, 1]), "not positive"),
    ("2", CIPOLLA, (3, 0), progression("value", **HALF | {"side": 0}), "side of a remainder"),
    ("2", CIPOLLA, (3, 0), progression("value", **HALF | {"side": -1}), "no divisibility"),
    ("2", CIPOLLA, (5, 0), progression("value", remainder=0, side=1), "no proof"),
    (
        "2",
        "(4^p-1)/3",
        (5, 0),
        progression("value", remainder=("/", ("-", ("^", 4, "n"), 1), 3), side=1),
        "no proof",
    ),
    (*SCALED, {key: UNIT[key] for key in UNIT if key != "remainder"}, "only a clause that fails"),
    ("n | U(n)-1", *SCALED[1:], UNIT, "does not have order 2"),
    ("n | E(n-1)", *SCALED[1:], UNIT, "Lucas sequence is another"),
    ("n | E(n-1)", "E(p), p prime", (11, 0), UNIT | {"lucas": "E"}, "factor in common"),
    ("n | U(n-1)", "U(2p), p prime", (11, 0), UNIT, "no divisibility"),
    ("n | 2^n+1", "3k, k | 2^k+1", (2, 2), CONSEQUENCE, "no divisibility"),
    ("n | 2^n+1", "3k+2, k | 2^k+1", (1, 2), CONSEQUENCE, "no multiple"),
    ("n^2 | 2^n+1", "3k, k | 2^k+1", (1, 2), CONSEQUENCE, "no multiple"),
    # Composite members
    ("2", CIPOLLA, (3, 1), {"rule": "product"}, "not products of the primes"),
    ("2", "2^p-1, p composite", (4, 1), {"rule": "supposed"}, "no clause is about the member"),
    ("2", CIPOLLA, (2, 1), factors(3, LESS, MORE), "only later"),
    ("2", CIPOLLA, (3, 1), factors(1, LESS, MORE), "no identity"),
    ("2", CIPOLLA, (3, 1), factors(1, LESS, ("/", MORE, 3)), "a factor is not whole"),
    ("2", "2^k-1", (4, 1), {"rule": "index", "start": 2}, "not said to be composite"),
    ("2", "2^k+1, k composite", (4, 1), {"rule": "index", "start": 2}, "do not begin with 0"),
    ("2", "2^k+k-1, k composite", (4, 1), {"rule": "index", "start": 2}, "integers of order 2"),
    ("2", "(2^k-1)/3, k composite", (6, 1), {"rule": "index", "start": 3}, "integers of order 2"),
    ("2", "F(k), k composite", (4, 1), {"rule": "index", "start": 3}, "only small divisors"),
    ("2", "F(k), k composite", (4, 1), {"rule": "index", "start": 2}, "only later"),
]


@pytest.mark.parametrize(("question", "family", "span", "record", "holds"), ACCEPTED)
def test_accepted_findings(question, family, span, record, holds):
    assert found(question, family, span, record).holds == holds


@pytest.mark.parametrize(("question", "family", "span", "record", "message"), REJECTED)
def test_rejected_findings(question, family, span, record, message):
    with pytest.raises(Rejected, match=message):
        found(question, family, span, record)


@pytest.mark.parametrize(
    ("question", "family", "span", "record", "excluded"),
    [
        ("n | 35^(n-1)-1", PAIR, (3, 2), factor(), {5, 7}),  # the root
        ("n | 4^n-4^21", "21p, p prime", (3, 2), factor(), {3, 7}),  # the constant factor
        ("n | 4^n-15", "p, p prime", (3, 2), factor(), {11}),  # a residue that is not 0
        ("n | 4^n-4^n", "p(2p-7), p prime, 2p-7 prime", (5, 2), factor(), {7}),  # equal primes
        ("3,1", "p, p prime", (3, 2), factor(), {13}),  # the discriminant
        ("2", "(64^p-1)/63, p prime", (7, 6), progression("prime", times=6), {3, 7}),
        ("2", "2^p-1, p prime", (5, 4), progression("prime", times=5), {5}),  # the period
    ],
)
def test_excluded_primes(question, family, span, record, excluded):
    numbers = [x for _, x in found(question, family, span, record).excluded]
    assert {p for p in (3, 5, 7, 11, 13) if any(x % p == 0 for x in numbers)} >= excluded


@pytest.mark.parametrize(
    ("family", "span", "record", "message"),
    [
        (PAIR, (5, 4), {"findings": [{"rule": "whole"}, factor(0), factor(1)]}, "goals open"),
        (PAIR, (5, 4), {"findings": [{"rule": "residue"}]}, "none of the goals"),
        ("2^p-1", (5, 4), {"findings": [], "quotient": 1}, "not a quotient"),
        ("(4^p-1)/(2^p-1)", (0, 1), {"findings": [], "quotient": MORE}, "only later"),
        ("(4^p-1)/(2^p-1)", (1, 1), {"findings": [], "quotient": LESS}, "no identity"),
    ],
)
def test_rejected_classes(family, span, record, message):
    with pytest.raises(Rejected, match=message):
        check_leaf(Span(*span), record, trials("2", family))


def test_exceptions_are_the_values_at_which_a_form_is_an_excluded_prime():
    judge = trials("n | 169^(n-1)-1", PAIR)
    record = {"findings": [{"rule": "whole"}, factor(0), factor(1)]}
    assert exceptions(check_leaf(Span(3, 2), record, judge), judge) == {7, 13}


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ([Recurrence((3, 0), (1, 1))], "root 0"),
        ([Recurrence((4, -4), (1, 1))], "double root"),
        ([Recurrence((p, 1), (1, 1)) for p in (1, 2, 3, 5, 6, 7, 8, 9, 10)], "too many Legendre"),
    ],
)
def test_rejected_parts(parts, message):
    lemma = Lemma("parts", 0, 0, Span(0, 1), parts=tuple(parts))
    with pytest.raises(Rejected, match=message):
        fermat.outcomes(lemma, VARIABLE, VARIABLE, None, Span(3, 2), Work())


@pytest.mark.parametrize(
    ("coefficients", "initial", "ratio", "message"),
    [
        ((1,), (2,), Fraction(1, 2), "ratio .* below 1"),
        ((2,), (0,), 1, "begin above 0"),
        ((3, -2), (3, 2), 1, "begin to grow"),
        ((3, -3), (1, 2), 1, "does not keep"),
    ],
)
def test_rejected_growth(coefficients, initial, ratio, message):
    with pytest.raises(Rejected, match=message):
        check_growth(Recurrence(coefficients, initial), ratio)


def test_an_index_needs_strict_growth():
    judge = trials("2", "2F(k), k composite")
    record = {"rule": "growth", "left": judge.family.term, "start": 1, "step": 1, "ratio": 1}
    judge.lemmas.add(record | {"sequence": sequence([1, 1], [2, 2])})
    with pytest.raises(Rejected, match="do not rise"):
        find(Case(judge.statement, Span(4, 1), judge.lemmas), {"rule": "index", "start": 1})


def sequence(coefficients, initial, offset=0):
    return {"coefficients": coefficients, "initial": initial, "offset": offset}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rule": "faith"}, "rule is unknown"),
        ({"left": ["^", 2, "m"]}, "not in the one variable"),
        ({"sequence": sequence([2], [1, 2])}, "malformed"),
        ({"sequence": sequence([2], [2], 1)}, "does not start at 0"),
        ({"left": ["/", 1, TWO], "sequence": sequence(["1/2"], [1])}, "coefficient is not whole"),
        ({"sequence": sequence([3], [1])}, "identity fails"),
        ({"rule": "growth", "ratio": 3}, "begin to grow"),
        ({"rule": "equals", "right": ["^", 3, "n"]}, "identity fails"),
        ({"rule": "divides", "right": ["^", 6, "n"]}, "identity fails"),
        (
            {"rule": "divides", "left": 2, "right": TWO, "sequence": sequence([2], ["1/2"])},
            "integers",
        ),
        ({"rule": "parts", "parts": [sequence([2], [1])]}, "identity fails"),
    ],
)
def test_rejected_lemmas(changes, message):
    record = {
        "rule": "recurrence",
        "left": TWO,
        "start": 0,
        "step": 1,
        "sequence": sequence([2], [1]),
    }
    lemmas = Lemmas({}, Work())
    assert lemmas.add(record).order == 1
    with pytest.raises(Rejected, match=message):
        lemmas.add(record | changes)


@pytest.mark.parametrize(("bound", "span"), [(4, (2, 2)), (3, (0, 2)), (3, (2, 1)), (3, (3, 0))])
def test_a_lemma_serves_only_its_class_and_its_bound(bound, span):
    lemmas = Lemmas({}, Work())
    record = {"rule": "growth", "left": TWO, "start": 2, "step": 2, "ratio": 1}
    lemma = lemmas.add(record | {"sequence": sequence([4], [4])})
    assert lemmas.exceeds(TWO, 3, Span(4, 6)) == lemma
    with pytest.raises(Rejected, match="lacks a lemma"):
        lemmas.exceeds(TWO, bound, Span(*span))
