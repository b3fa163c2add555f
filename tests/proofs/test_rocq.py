"""The Rocq export: what it states, what it refuses, and that Rocq accepts it and nothing false."""

import json
import random
import re
import shutil
import subprocess
from contextlib import suppress
from fractions import Fraction
from math import inf
from pathlib import Path

import pytest
from exports import (
    CLOSED,
    FORMS,
    PAPER,
    PUBLISHED,
    SENTENCES,
    TESTS,
    atlas,
    checked,
    coqc,
    is_exported,
)

import cfinite
import families
import proofs
from proofs.fileformat import Rejected
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Claim, Refutation, establish
from proofs.language.arithmetic import NoValue
from proofs.language.evaluation import Evaluator
from proofs.language.formulas import Not, Statement, at_least, divides, equal
from proofs.language.recurrences import Recurrence
from proofs.language.terms import (
    OPERATIONS,
    Call,
    Named,
    Sum,
    add,
    apply,
    multiply,
    power,
    valuation,
    variables,
)
from proofs.powersums import PowerSums
from proofs.rocq import NotFormalised, algebra, export
from proofs.rocq.sentences import Sentence, faithful
from proofs.rocq.statements import Condition
from proofs.shapes import Power, Shape
from proofs.work import Undecided, Work

ROOT = Path(__file__).parents[2]
CLAIMS = PAPER + TESTS + PUBLISHED + FORMS + SENTENCES[:7]
IMPORTS = "Require Import ZArith List Lia Head. Import ListNotations. Open Scope Z_scope.\n"
needs_rocq = pytest.mark.skipif(not shutil.which("coqc"), reason="Rocq's coqc is not installed")


def statement(question, family):
    text = export([checked(question, family)])
    return " ".join(re.search(r"^Theorem theorem_1 :(.*?)\.\nProof", text, re.M | re.S)[1].split())


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    """All that precedes the theorems is compiled once, so that each of them can be tried apart."""
    folder, text = tmp_path_factory.mktemp("rocq"), export(checked(*claim) for claim in CLAIMS)
    head, *theorems = re.split(r"^(?=Theorem theorem_)", text, flags=re.M)
    done = coqc(folder, "Head", head)
    assert (done.returncode, done.stderr) == (0, "")
    return folder, [re.sub("Print Assumptions .*", "", theorem) for theorem in theorems]


@needs_rocq
@pytest.mark.slow
def test_rocq_accepts_every_theorem_without_an_axiom(compiled):
    folder, theorems = compiled
    assert len(theorems) == len(CLAIMS)
    together = ", ".join(f"theorem_{i + 1}" for i in range(len(theorems)))
    last = f"Definition everything := ({together}). Print Assumptions everything."
    done = coqc(folder, "All", IMPORTS + "".join(theorems) + last)
    assert (done.returncode, done.stderr, done.stdout.strip()) == (0, "", CLOSED)


@needs_rocq
def test_a_stored_certificate_becomes_a_file_that_stands_alone(run, tmp_path):
    """For a number, which needs the least of the library. .ci/run does the same for a family."""
    certificate, as_rocq = tmp_path / "proof.json", ("--format", "rocq")
    direct = run("families", "prove", "perrin", 271441, *as_rocq, "--certificate", certificate)
    stored = run("families", "verify", certificate, *as_rocq)
    assert (direct.code, stored.code, stored.out) == (0, 0, direct.out)
    done = coqc(tmp_path, "Perrin", stored.out)
    assert (done.returncode, done.stderr, done.stdout.strip()) == (0, "", CLOSED)


FALSE = [
    (PAPER[0], "3 <= i", "2 <= i"),
    (PAPER[0], "[2; 1]", "[2; 2]"),
    (PAPER[0], "3 ^ j", "5 ^ j"),
    (TESTS[0], "37 *", "41 *"),
    (TESTS[0], "18 * i", "9 * i"),
    (("perrin", "271441"), "271441", "271962"),
    (("perrin", "3^i, i>=1"), "1] 3", "1] 271441"),
    (("n | 2^n+1", "3^i"), "2 ^ n + 1", "2 ^ n + 2"),
    (("n | F(n)", "12^i"), "[0; 1]", "[2; 1]"),
    (("v_2(3^n-1) = i+2", "2^i, i>=1"), "(i + 2)", "(i + 1)"),
    (("10^i | F(n)-n", "5^i"), "i := 5", "i := 4"),
    (("n^2 | F(n)^2", "25"), "(F n) ^ 2", "(F n) ^ 1"),
    (SENTENCES[1], "78557", "78559"),
    (SENTENCES[2], "[3; 0; 2]", "[3; 1; 2]"),
]


@needs_rocq
@pytest.mark.slow
def test_a_number_changed_to_make_a_statement_false_is_rejected(compiled):
    """One session tries them all, since it goes on after an error. The last is left as it is."""
    (folder, theorems), script = compiled, IMPORTS
    for claim, old, new in [*FALSE, (PAPER[0], "3 <= i", "3 <= i")]:
        stated, proof = theorems[CLAIMS.index(claim)].split("Proof.")
        assert stated.count(old) == 1
        name = re.match(r"Theorem (\w+)", stated)[1]
        script += f"{stated.replace(old, new)}Proof.{proof}\nAbort All.\n"
        script += f"Print Assumptions {name}.\nCheck end_of_attempt.\n"
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True, "timeout": 120}
    said = subprocess.run(["coqtop", "-q"], input=script, cwd=folder, **options).stdout
    *false, true, _ = re.split(r"Error: The reference end_of_attempt", said)
    assert CLOSED in true and "Syntax" not in said
    for change, attempt in zip(FALSE, false, strict=True):
        assert re.search(r"Error: The reference theorem_\d+ was not found", attempt), change


@needs_rocq
@pytest.mark.slow
def test_the_formal_sequences_have_the_terms_of_the_python_ones(compiled):
    rng, lines, expected = random.Random(14), [], []
    for _ in range(40):
        test = [rng.randint(-9, 9) for _ in range(rng.randint(1, 8))]
        initial = [rng.randint(-9, 9) for _ in range(len(test) + rng.randint(0, 2))]
        c, first = (str(numbers).replace(",", ";") for numbers in (test, initial))
        lines.append(f"Compute map (power_sum {c}) (seq 0 20).")
        lines.append(f"Compute map (fun n => term {c} {first} (Z.of_nat n)) (seq 0 20).")
        sums, wide, terms = PowerSums(tuple(test), Work()), 2**128, list(initial)
        while len(terms) < 20:
            terms.append(sum(a * terms[-lag] for lag, a in enumerate(test, 1)))
        expected += [
            [(sums.term(n, 2 * wide) + wide) % (2 * wide) - wide for n in range(20)],
            terms,
        ]
    done = coqc(compiled[0], "Terms", IMPORTS + "\n".join(lines))
    lists = re.findall(r"\[.*?\]", done.stdout, re.S)
    assert [json.loads(text.replace(";", ",")) for text in lists] == expected


SEQUENCES = [
    Recurrence((1, 1), (0, 1), 0, "F"),
    Recurrence((2, 0, -1), (3, -1, 4), 2, "A"),  # whole backwards too
    Recurrence((1, 2), (1, 3), -1, "B"),  # fractions backwards
    Recurrence((-2,), (5, 7, 1), 1, "C"),  # nothing backwards
]
UNTRANSLATED = {"sqrt", "kronecker", "valuation", "lpf", "gpf"}


def random_term(rng, kind, depth, letters):
    def part():
        if depth and rng.random() < 0.5:
            return random_term(rng, rng.choice(KINDS), depth - 1, letters)
        return rng.choice([*letters, rng.randint(-3, 4)])

    if kind == "sum":
        body = random_term(rng, rng.choice(KINDS[:-1]), 0, [*letters, f"k{depth}"])
        return Sum(f"k{depth}", part(), part(), body)
    if kind in SEQUENCES:
        return Call(kind, part())
    if kind in ("floor", "ceiling"):
        return apply(kind, apply("/", part(), part()))
    return apply(kind, *(part() for _ in range(rng.choice(OPERATIONS[kind] or (2, 3)))))


KINDS = [*sorted(OPERATIONS.keys() - UNTRANSLATED), *SEQUENCES, "sum"]


def refuted_at(claim, point):
    refutation = Refutation(point, Proof("compute"), Proof("compute"))
    return establish(Claim(Statement((), claim), refutation=refutation), Work())


@needs_rocq
@pytest.mark.slow
def test_rocq_computes_the_terms_of_a_statement_as_the_evaluator_does(compiled):
    """A term is exported only with its value, and never where it has none or is a fraction."""
    rng, goals, seen, refused = random.Random(21), [], set(), 0
    for kind in KINDS * 24:
        term = random_term(rng, kind, 2, ["x", "y"])
        point = {x: rng.randint(-4, 5) for x in sorted(variables(term))}
        try:
            value = Evaluator(Work(5000)).value(term, point)
        except (Rejected, Undecided) as error:
            value = None if isinstance(error, NoValue) else inf
        if isinstance(value, int) and abs(value) < 10**9:
            with suppress(NotFormalised):
                theorem = Sentence(refuted_at(Not(equal(term, value)), point)).exported()
                goals.append(f"Goal {theorem.statement}. vm_compute. reflexivity. Qed.\n")
                seen.add(kind)
        elif value is None or isinstance(value, Fraction):
            refused += 1
            with pytest.raises(NotFormalised):
                faithful(Statement((), equal(term, 0)), point)
    assert seen == set(KINDS) and len(goals) > 200 and refused > 50
    done = coqc(compiled[0], "Values", IMPORTS + "".join(goals))
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    ("question", "family", "text"),
    [
        (
            *PAPER[0],
            "forall i j : Z, 3 <= i -> 0 <= j -> pseudoprime [2; 1] (2 ^ i * 3 ^ j)",
        ),
        ("theorem3", "11*81^i, i>=1", "forall i : Z, 1 <= i -> pseudoprime [2; 2] (11 * 81 ^ i)"),
        ("perrin", "271441", "pseudoprime [0; 1; 1] 271441"),
        ("companion_pell", "2^i*3^j, i>=2", "~ pseudoprime [2; 1] (2 ^ 2 * 3)"),
        ("n | 2^n+1", "3^i", "forall i : Z, 0 <= i -> let n := 3 ^ i in (n | 2 ^ n + 1)"),
        (
            "v_5(F(n)) = v_5(n), n odd",
            "2*j+1",
            "let F := term [1; 1] [0; 1] in forall j : Z, 0 <= j -> let n := 2 * j + 1 in "
            "(forall v', has_valuation 5 n v' -> has_valuation 5 (F n) v') /\\ (2 | n - 1)",
        ),
        (
            "3^(i+1) | 2^(3^i)+1",
            None,
            "forall i : Z, 0 <= i -> let n := 3 ^ i in (3 ^ (i + 1) | 2 ^ n + 1)",
        ),
        (
            "3^(n+1) | 2^(3^n)+1, n >= 0",
            None,
            "forall i : Z, 0 <= i -> let n := 3 ^ i in (3 ^ (i + 1) | 2 ^ n + 1)",
        ),
        ("3 | 4^n-1", None, "forall n' : Z, 1 <= n' -> let n := n' in (3 | 4 ^ n - 1)"),
        ("3 | 2^n-1 for even n", None, "forall j : Z, 1 <= j -> let n := 2 * j in (3 | 2 ^ n - 1)"),
        (*SENTENCES[0], "forall n : Z, 1 <= n -> ~ (7 | 2 ^ n + 1)"),
        (*SENTENCES[1], "forall n : Z, 1 <= n -> composite (78557 * 2 ^ n + 1)"),
        (
            "if 3 | b^2+a^2 then 3 | b and (3 | a or a = 1)",
            None,
            "forall b a : Z, 1 <= a -> 1 <= b -> "
            "(3 | b ^ 2 + a ^ 2) -> (3 | b) /\\ ((3 | a) \\/ a = 1)",
        ),
        (
            "F(-n) = (-1)^(n+1)*F(n) for all integers n",
            None,
            "let F := two_sided [1; 1] [0; 1] in "
            "forall n : Z, F (- n) = (-1) ^ ((n + 1) mod 2) * F n",
        ),
        ("7 does not divide 3^n+1, n>=1", None, "let n := 3 in 1 <= n /\\ (7 | 3 ^ n + 1)"),
        ("5 | 4^n-1", None, "let n' := 1 in let n := n' in ~ (5 | 4 ^ n - 1)"),
        (
            "10^i | F(n)-n",
            "5^i",
            "let F := term [1; 1] [0; 1] in let i := 5 in let n := 5 ^ i in ~ (10 ^ i | F n - n)",
        ),
    ],
)
def test_a_theorem_is_stated_as_it_was_asked(question, family, text):
    assert statement(question, family) == text


def test_a_file_holds_only_the_parts_that_it_needs_and_assumes_nothing():
    number, family = (export([checked("perrin", text)]) for text in ("271441", TESTS[0][1]))
    assert "Theorem lifting" in family and "Theorem lifting" not in number
    assert "Lemma step_lemma" not in family and "Definition term" not in family
    library = "".join(path.read_text("ascii") for path in ROOT.glob("proofs/rocq/library/*.v"))
    assert library and not re.search(r"Admitted|admit|Axiom|Parameter|Conjecture|Unset", library)


def test_each_family_of_the_atlas_is_exported_unless_it_needs_the_norm_bound():
    claims = atlas()[::8]
    for test, family in claims:
        needs_bound = '"order"' in json.dumps(families.check(test, family).certificate)
        assert is_exported(checked(test, family)) or needs_bound
    assert len(claims) > 15


@pytest.mark.parametrize(
    ("question", "family", "missing"),
    [
        ("0,1,2", "19*7^(6*i), i>=1", 'the norm bound of rule "orbit", which the prime 7 needs'),
        ("perrin", str(2**89 - 1), "too large for trial division"),
        ("fermat2", "(4^p-1)/3, p prime, p>=5", "the rule for terms of a sequence"),
        ("fermat2", str(2**4096 + 1), "too large for Rocq"),
        ("n^2 | F(n)^2", "5^i", "a power of 5 that grows faster than n"),
        ("n | F(n-kronecker(5,n))", "323", '"kronecker"'),
        ("n | (3^n+1)/4-(3^n+1)/4", "2^i", "a division that is not exact"),
        ("3 | 2^n and 5 | (3^n+1)/8-(3^n+1)/8", "2^i", "a division that is not exact"),
        ("3 | 2^n and v_2(F(n)) >= i-1", "2^i", "a negative exponent"),
        ("v_2(3^(n+1)-1) = v_2(n+1)+2", "2*j+1", "another valuation"),
        ("n | 3!*F(n)", "5^i", '"factorial"'),
        ("n | sqrt(4)*F(n)", "5^i", '"sqrt"'),
        ("n | Sum_{k=1..n} F(k)", "24*2^i", '"sum"'),
        ("Sum_{k=0..n} 1/2^k = 2-1/2^n", None, "1/2^k may have a division that is not exact"),
        ("2^(n-1)*2 = 2^n, n>=0", None, "2^(n - 1) may have a negative exponent"),
        ("V(n+2) = 3*V(n+1)-3*V(n), n>=-1", None, "may have an index below the first"),
        ("Sum_{k=0..n} binomial(n,k) = 2^n", None, 'rule "identity"'),
        ("kronecker(n,3) = 1 iff n = 1 mod 3", None, '"kronecker"'),
    ],
)
def test_a_refusal_names_what_is_missing(question, family, missing):
    with pytest.raises(NotFormalised, match=re.escape(missing)):
        export([checked(question, family)])


@pytest.mark.parametrize("operation", sorted(OPERATIONS.keys() - set("+-*/^")))
def test_an_operation_without_a_translation_is_refused_wherever_it_stands(operation):
    n, two = Named("n", power(3, "i")), apply(operation, *[2] * OPERATIONS[operation][0])
    shape = Shape(1, (Power(3, 0, (1,)),), ("i",), ((0, 1),))
    for claim in (
        divides(two, n),
        divides(3, multiply(two, n)),
        divides(3, power(2, multiply(two, n))),
        equal(valuation(3, n), multiply(two, "i")),
    ):
        with pytest.raises(NotFormalised, match=operation):
            Condition(claim, shape)


@pytest.mark.parametrize("operation", sorted(UNTRANSLATED))
def test_a_sentence_with_an_operation_that_has_no_translation_is_refused(operation):
    term = add("n", apply(operation, *[4 if operation == "sqrt" else 2] * OPERATIONS[operation][0]))
    with pytest.raises(NotFormalised, match=operation):
        export([refuted_at(Not(at_least(term, 0)), {"n": 0})])


def test_other_kinds_of_claim_are_refused():
    kinds = {
        "classification": families.classify("theorem4", "13*2^e"),
        "pieces": families.valuation("3^n-1", "2^i", prime=2),
        'rule "identity"': cfinite.prove("Sum_{k=0..n} binomial(n,k) = 2^n"),
    }
    for missing, result in kinds.items():
        with pytest.raises(NotFormalised, match=f"claim 2 .*{missing}"):
            export([checked(*PAPER[0]), *proofs.check(result.certificate)])
    with pytest.raises(NotFormalised, match="no theorem"):
        export([])


def test_the_command_writes_nothing_if_one_claim_is_refused(run, tmp_path):
    words = ["0,1,2", "19*7^(6*i), i>=1", "--format", "rocq", "--certificate", tmp_path / "c.json"]
    done = run("families", "prove", *words)
    assert (done.code, done.out, list(tmp_path.iterdir())) == (2, "", [])
    assert "norm bound" in done.err


def test_a_reduced_basis_shows_a_planted_short_vector():
    modulus, short = 7**60, [3, -1, 4, 2]
    basis = [[modulus * (i == j) for i in range(4)] for j in range(4)]
    basis[0] = [a * pow(3, -1, modulus) % modulus for a in short]
    assert algebra.short_basis(basis, Work())[0] in (short, [-a for a in short])
