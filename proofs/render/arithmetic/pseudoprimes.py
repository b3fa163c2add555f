"""The theorems on the named tests as lemmas, and the words for a step that cites one."""

from contextlib import suppress

from proofs.fileformat import Rejected
from proofs.kernel.steps import Step
from proofs.language.formulas import Atom, Formula, atom, equal, literal, whole
from proofs.language.lines import as_line
from proofs.language.terms import (
    Apply,
    Expression,
    Named,
    Node,
    Term,
    multiply,
    named_member,
    transform,
)
from proofs.render.forms import Say
from proofs.render.mathematics import expression, listing
from proofs.render.parts import Cite, Lemma, Part, opened
from proofs.render.premises import Tell
from proofs.render.solutions import evaluator
from proofs.rules.arithmetic.known import Citation
from proofs.work import Undecided

_SPLIT = r"Write $N - 1 = d\cdot 2^{s}$ with $d$ odd."
_PASSES = "is a strong probable prime to base"
_HALF = "b^{(N-1)/2}"
_SYMBOL = r"\left(\frac{b}{N}\right)"
_BY_AN_EXPONENT = Lemma(
    rf"Let $N > 1$, $e \ge 1$ and $2e \mid N - 1$. If $b^{{e}} \equiv -1 \pmod{{N}}$, or if $e$ is "
    rf"odd and $b^{{e}} \equiv 1 \pmod{{N}}$, then $N$ {_PASSES} $b$.",
    rf"{_SPLIT} Then $e = c\cdot 2^{{r}}$ with $c \mid d$ and $r < s$. So $b^{{d\cdot 2^{{r}}}}$ "
    rf"is an "
    r"odd power of $b^{e}$, and is congruent to it. For odd $e$ we have $r = 0$.",
    "the strong test from one power",
)
_PRIME_POWER = Lemma(
    rf"A power $N$ of an odd prime $p$ with $b^{{p-1}} \equiv 1 \pmod{{N}}$ {_PASSES} $b$.",
    rf"{_SPLIT} As $p - 1 \mid N - 1$, squaring $b^{{d}}$ gives $1$ within $s$ steps. The only "
    r"square roots of $1$ modulo $N$ are $\pm 1$, since $p$ cannot divide both $x - 1$ and $x + "
    r"1$.",
    "the strong test at a prime power",
)
_POWER_OF_THE_BASE = Lemma(
    rf"If $N$ {_PASSES} $b$, then it is one to the bases $\pm b^{{e}}$ for $e \ge 0$.",
    rf"{_SPLIT} The test asks that $x = b^{{d}}$ is $1$, or reaches $-1$ in fewer than $s$ "
    r"squarings. That is then so for $-x$, for $x^{2}$ and for each odd power of $x$.",
    "powers of the base",
)
_STRONG = Lemma(
    rf"If $N$ {_PASSES} $b$, then it is odd and prime to $b$, and ${_HALF} \equiv {_SYMBOL} "
    r"\pmod{N}$. So this power is $\pm 1$, and $b^{N-1} \equiv 1$.",
    rf"{_SPLIT} The order of $b$ has the same number $k \le s$ of factors $2$ modulo each prime "
    rf"$p$ "
    r"of $N$. If $k = 0$, then $b$ is a square modulo each, and both sides are $1$. Otherwise "
    r"$2^{k} \mid p - 1$, and $b$ is no square modulo just those $p$ with $2^{k+1} \nmid p - 1$. "
    r"Their number, with repetitions, is odd just if $2^{k+1} \nmid N - 1$, that is if $k = s$. "
    r"And "
    rf"just then is ${_HALF} \equiv -1$.",
    "the strong test implies Euler's",
)
_SQUARE_ROOT = Lemma(
    rf"If $N$ {_PASSES} $b$, and $b^{{2e}} \equiv 1 \pmod{{N}}$, then $b^{{e}} \equiv \pm 1$.",
    r"Modulo each prime power of $N$, $b^{e}$ is $1$ or $-1$. The sign is the same for all, since "
    "the orders of $b$ have the same number of factors $2$.",
    "square roots of 1",
)
_EULER = Lemma(
    rf"Let $N > 1$ be odd, and ${_HALF} \equiv \pm 1 \pmod{{N}}$. Then $b^{{N-1}} \equiv 1$. If "
    rf"the "
    rf"sign is minus, or if $N \equiv 3 \pmod{{4}}$, then $N$ {_PASSES} $b$.",
    rf"Square the congruence. {_SPLIT} Then $(N-1)/2 = d\cdot 2^{{s-1}}$, and $s = 1$ if "
    r"$N \equiv 3 \pmod{4}$.",
    "Euler's test",
)
_DISTINCT = "A product $N$ of two or more distinct primes $p$"
_KORSELT = Lemma(
    rf"{_DISTINCT} with $p - 1 \mid N - 1$ is a Carmichael number.",
    r"By Fermat's little theorem each $p$ divides $b^{N} - b$.",
    "Korselt's criterion",
    known_as="Korselt's criterion",
)
_ABSOLUTE = Lemma(
    rf"{_DISTINCT} with $p - 1 \mid (N-1)/2$ divides ${_HALF} - 1$ for each $b$ that is prime to "
    rf"it.",
    "By Fermat's little theorem each $p$ does.",
    "absolute Euler pseudoprimes",
)
_CARMICHAEL = Lemma(
    r"A Carmichael number $N$ is odd, and has no square factor. It divides $b^{N-1} - 1$ for each "
    r"$b$ that is prime to it. For each of its primes $p$ we have $p - 1 \mid N - 1$ and "
    r"$p^{2} < N$, so it has at least three.",
    r"It divides $b^{N} - b$ for every $b$. Take $b = -1$ to see that it is odd, $b = p$ to see "
    r"that "
    r"$p^{2} \nmid N$, and a primitive root of $p$ to get $p - 1 \mid N - 1$. Then "
    r"$p - 1 \mid N/p - 1$, and $N/p$ is neither $1$ nor $p$. So $N/p > p$.",
    "Carmichael numbers",
)
_FIBONACCI = Lemma(
    r"An odd composite $N$ with $\left(\frac{5}{N}\right) = -1$ is a Lucas-Selfridge pseudoprime "
    r"just if it divides the Fibonacci number $F(N+1)$.",
    "Its parameters are $D = 5$, $P = 1$ and $Q = -1$, for which $U$ is $F$.",
    "Selfridge's first parameters",
)
_STRONG_LUCAS = Lemma(
    "A strong Lucas-Selfridge pseudoprime is a Lucas-Selfridge pseudoprime.",
    r"As $U(2k) = U(k)V(k)$, the term $U(d\cdot 2^{s})$ is the product of $U(d)$ and of each "
    r"$V(d\cdot 2^{r})$ with $r < s$.",
    "the strong Lucas test",
)
_FROBENIUS = Lemma(
    r"A Frobenius pseudoprime $N$ for $(P, Q)$ divides $U(N - \left(\frac{D}{N}\right))$ and "
    r"$Q^{N-1} - 1$. It passes the test $(P, -Q)$, whose power sums are $V$.",
    r"Put $V(N) \equiv P$ and $U(N) \equiv \pm 1$ into $2U(N+1) = P\,U(N) + V(N)$, "
    r"$2Q\,U(N-1) = P\,U(N) - V(N)$ and $4Q^{N} = V(N)^{2} - D\,U(N)^{2}$.",
    "the Frobenius test",
)
# Each theorem with its lemma, and with that lemma's letters for its terms after the number tested.
LEMMAS: dict[str, tuple[Lemma | None, str]] = {
    "strong by 1": (_BY_AN_EXPONENT, "be"),
    "strong by -1": (_BY_AN_EXPONENT, "be"),
    "strong prime power": (_PRIME_POWER, "bp"),
    "strong to a power": (_POWER_OF_THE_BASE, " be"),
    "strong by euler-jacobi": (_EULER, ""),
    "strong by euler": (_EULER, ""),
    "from strong": (_STRONG, ""),
    "strong square root": (_SQUARE_ROOT, " e"),
    "from euler-jacobi": (_EULER, ""),
    "from euler": (_EULER, ""),
    "korselt": (_KORSELT, ""),
    "absolute euler": (_ABSOLUTE, ""),
    "from carmichael": (_CARMICHAEL, ""),
    "carmichael to a base": (_CARMICHAEL, ""),
    "carmichael to a unit": (_CARMICHAEL, ""),
    "carmichael at a prime": (_CARMICHAEL, ""),
    "carmichael squarefree": (_CARMICHAEL, ""),
    "carmichael three primes": (_CARMICHAEL, ""),
    "from selfridge": (None, ""),
    "selfridge at 5": (_FIBONACCI, ""),
    "selfridge by 5": (_FIBONACCI, ""),
    "from strong selfridge": (_STRONG_LUCAS, ""),
    "from extra strong": (None, ""),
    "from frobenius": (_FROBENIUS, ""),
}
_PLAIN = {"hypothesis", "and", "or", "bounds", "compute", "algebra"}


def argument(step: Step, tell: Tell, say: Say, cite: Cite) -> list[Part]:
    """The lemma, what it leaves to show, and the proof of each of those in turn."""
    x, reason = step.facts.terms[0], _reason(step, cite)
    left = {y.goal.conclusion: y for y in step.premises if not _goes_without_saying(y)}
    if not left:
        return [("", f"That {say(step.goal.conclusion)} follows from {reason}.")]
    is_long = isinstance(x, Node) and "N" not in step.goal.variables

    def short(formula: Formula) -> str:
        return say(_tidied(transform(formula, {x: Named("N", x)}.get if is_long else {}.get)))

    opening = f"Write $N = {expression(x)}$. " * is_long
    opening += f"By {reason}, it is enough to show that {listing(map(short, left))}."
    products = {y: _as_a_product(y) for y in left.values()}
    if equations := [short(equation) for equation in products.values() if equation]:
        opening += f" Multiplying out gives {listing(equations)}."
    others = [y for y, equation in products.items() if not equation]
    if len(left) == 1:
        return opened(opening, [part for y in others for part in tell(y)])
    parts: list[Part] = [("", opening)]
    for premise in others:
        parts += opened("", tell(premise), f"Why {short(premise.goal.conclusion)}")
    return parts


def _as_a_product(premise: Step) -> Formula | None:
    """The equation that shows a divisibility, if that is all its proof."""
    if premise.rule == "known" and premise.facts.theorem == "multiple":
        divisor, value, quotient = premise.facts.terms
        return equal(value, multiply(quotient, divisor))
    return None


def _tidied(formula: Formula) -> Formula:
    """With 6k for 6k + 1 - 1, and 4p for 2*2p."""

    def collected(part: Expression) -> Term | None:
        if isinstance(part, Apply) and not named_member(part) and part.variables:
            with suppress(Rejected, Undecided):
                return line.term if (line := as_line(part, evaluator())) else None
        return None

    return transform(formula, collected)


def _reason(step: Step, cite: Cite) -> str:
    citation: Citation = step.facts
    lemma, letters = LEMMAS[citation.theorem]
    if lemma is None or _is_by_definition(step):
        return "the definition"
    pairs = zip(letters, citation.terms[1:], strict=False)
    put = [f"${x} = {expression(term)}$" for x, term in pairs if x not in (" ", term)]
    return cite(lemma) + (f" with {listing(put)}" if put else "")


def _is_by_definition(step: Step) -> bool:
    """That a pseudoprime is composite; and that one of Lucas's, or a strong one, is odd."""
    match step.goal.conclusion:
        case Atom("composite", _):
            return True
        case Atom("|", (2, _)):
            return "carmichael" not in step.facts.theorem
    return False


def _goes_without_saying(premise: Step) -> bool:
    """A hypothesis, a computation, a comparison of sizes, or that a composite is whole."""
    found = literal(premise.goal.conclusion)
    if _as_a_product(premise) and premise.facts.terms[2] == 1:
        return True
    if (
        found
        and found[0] == whole(found[0].arguments[-1])
        and premise.goal.gives(atom("composite", found[0].arguments[-1]))
    ):
        return True
    is_a_comparison = found is not None and found[0].relation in ("=", ">=")
    allowed = _PLAIN | {"arithmetic", "known", "instance"} if is_a_comparison else _PLAIN
    return all(step.rule in allowed for step in premise.steps())
