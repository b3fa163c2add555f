"""The words for rules "descent" and "generation"."""

from collections.abc import Sequence

from proofs.kernel.steps import Step
from proofs.language.formulas import And, Not, atoms, disjunction, disjuncts
from proofs.language.terms import multiply, power
from proofs.render.descent.words import letters, product_of, source_of, the_roots
from proofs.render.forms import Say
from proofs.render.mathematics import expression, listing, name, number, numbers, polynomial
from proofs.render.parts import Cite, Lemma, Part, Table, opened
from proofs.render.premises import Tell
from proofs.render.solutions import truth
from proofs.rules.descent.conditions import EXPONENTS, LucasCondition, coprime_part, raised
from proofs.rules.descent.splitting import Node, Subtree
from proofs.work import Work

_ON_A_SCREEN, _ON_PAPER = 12, 200  # rows of the table, and numbers of a list
_SUBTREES_ON_A_SCREEN = 4

DESCENT = Lemma(
    r"Let $\alpha$ and $\beta$ be the roots of $x^{2} - Px + Q$, and let $D = P^{2} - 4Q$. Let "
    r"$W(n)$ be $U(n) = (\alpha^{n} - \beta^{n})/(\alpha - \beta)$ or "
    r"$V(n) = \alpha^{n} + \beta^{n}$, and let $q$ be a prime that does not divide both $P$ and "
    r"$Q$. (a) If $t$ is prime to $q(q - 1)(q + 1)$, then $q$ divides $W(tn)$ exactly as often as "
    r"$W(n)$. (b) If $q \ge 5$, then $q$ divides $W(qn)$ once more than $W(n)$ if it divides "
    r"$D\,U(n)$, or $V(n)$ in the case of $V$; and otherwise it divides neither term. (c) A "
    r"prime that divides both $P$ and $Q$ divides $W(n)$ at least $\lfloor n/2\rfloor $ times.",
    r"If $q \mid Q$, then $W(n)$ is a power of $P$ modulo $q$, and $q$ divides no term. Otherwise "
    r"$\alpha$ is a unit of the ring $\mathbb{Z}[x]/(x^{2} - Px + Q)$ modulo $q^{e}$, where it "
    r"stands for $x$. Now $q^{e} \mid U(n)$ says that $\alpha^{n}$ is an integer there, and "
    r"$q^{e} \mid V(n)$ that $(\alpha/\beta)^{n} = -1$. Each prime of the number of units divides "
    r"$q(q - 1)(q + 1)$. So the $t$-th power permutes the units, permutes the integers among them, "
    r"and fixes $-1$, which gives (a). If $q \nmid D$, the $q$-th power permutes the units modulo "
    r"$q$ too, so $q$ divides both of $W(n)$ and $W(qn)$ or neither. If $q \mid D$, then "
    r"$U(n) \equiv n(P/2)^{n-1}$ and $V(n) \equiv 2(P/2)^{n}$ modulo $q$. The one further factor "
    r"$q$ comes from the binomial theorem: in $2^{q-1}U(qn)/U(n)$, which is the sum of "
    r"$\binom{q}{2k+1}V(n)^{q-2k-1}(D\,U(n)^{2})^{k}$ over $k \ge 0$, the first term has $q$ once "
    r"and each other at least twice. For $V$, exchange $V(n)^{2}$ and $D\,U(n)^{2}$. Part (c) "
    "follows from the recurrence, by induction.",
    "descent",
)


def descent(step: Step, tell: Tell, say: Say, cite: Cite, brief: bool) -> list[Part]:
    lucas, parts = step.facts.lucas, list(zip(step.facts.parts, step.premises[4:], strict=True))
    nodes = sorted((x for x in parts if isinstance(x[0], Node)), key=lambda x: x[0].subtree.m)
    subtrees = sorted((x for x in parts if isinstance(x[0], Subtree)), key=lambda x: x[0].m)
    most = _ON_A_SCREEN if brief else _ON_PAPER
    return [
        *tell(step.premises[0]),
        *_setting(step, step.premises[1:4], tell, say, cite, brief),
        *_table(lucas, [node for node, _ in nodes], most, "The tree"),
        *_single_solutions(lucas, nodes, say, most),
        *_subtrees(step, subtrees, tell, say, brief),
    ]


def generation(step: Step, tell: Tell, say: Say, cite: Cite, brief: bool) -> list[Part]:
    found, lucas = step.facts, step.facts.lucas
    m, p = letters(lucas, "mp")
    converse = (
        f"Let ${m}$ be a solution, and let ${p} \\ge 5$ be a prime that is no "
        f"smaller than those of ${m}$. By (a), the condition holds for ${m}{p}$ at the primes "
        f"below ${p}$. By (b), it holds at ${p}$ exactly if the rule of the theorem says so."
    )
    if lucas.common > 1:
        gaps = f"except at {numbers(found.gaps)}" if found.gaps else "throughout"
        converse += (
            f" At the primes of ${number(lucas.common)}$, (c) is enough for all but a few small "
            f"numbers. By their values, the condition holds at those primes {gaps}."
        )
    rows = found.top[: _ON_A_SCREEN * (not brief) * 2]
    return [
        *_setting(step, step.premises, tell, say, cite, brief),
        ("The converse", converse),
        *_table(lucas, rows, _ON_PAPER, "The top of the tree"),
    ]


def _setting(
    step: Step, premises: Sequence[Step], tell: Tell, say: Say, cite: Cite, brief: bool
) -> list[Part]:
    """The Lucas sequence, the descent, and the roots."""
    lucas, (_, value, roots) = step.facts.lucas, premises
    w, (m, p), n = lucas.sequence, letters(lucas, "mp"), expression(lucas.subject)
    kind = "V" if w.initial[0] else "U"
    left, right = map(expression, atoms(value.goal.conclusion)[0].arguments)
    known = f"the Lucas sequence ${kind}$ of ${polynomial([*map(int, w.coefficients)])}$"
    if left == right:
        opening = f"The sequence ${name(w.name)}$ is {known}."
    else:
        called = known if w.name != kind else known.replace(f" ${kind}$", "")
        opening = (
            f"We have ${left} = {right}$, where ${name(w.name)}$ is {called}: both sides "
            "obey one recurrence, and have the same first values."
        )
    solution = f"a solution if {say(lucas.atom)}"
    if ignored := _ignored(lucas):
        solution += f", apart from the prime factors of ${number(ignored)}$"
    descends = (
        f"Call ${n}$ {solution}. Let ${n} = {m}{p}$ be one whose largest prime ${p}$ is at least "
        f"$5$. By {cite(DESCENT)}, ${m}$ is a solution too, and ${p}$ divides "
        f"${expression(source_of(lucas, m))}$. So each solution grows from a root, which is a "
        "solution with no prime above $3$, by primes that do not decrease."
    )
    said = the_roots(lucas, step.facts.roots)
    if brief:
        how = "That is shown at the primes $2$ and $3$; the other formats give the cases."
        return [("", f"{opening} {descends}"), ("The roots", f"{said} {how}")]
    powers = (power(q, x) for q, x in zip((2, 3), EXPONENTS, strict=True))
    index = expression(raised(multiply(*powers), lucas.degree))
    asked = f"To see that, let $n = {index}$, and ask when {say(atoms(roots.goal.conclusion)[0])}."
    return [("", f"{opening} {descends}"), *opened(f"{said} {asked}", tell(roots), "The roots")]


def _ignored(lucas: LucasCondition) -> int:
    """A number whose primes the descent leaves out of account, or 0 if that changes nothing."""
    below = lucas.ratio.denominator
    if lucas.power == 1 and below == 1 and lucas.common > 1:
        return 0
    ignored = lucas.common * coprime_part(below, 6 * lucas.common, Work())
    return ignored * (ignored > 1)


def _table(lucas: LucasCondition, nodes: Sequence[Node], most: int, heading: str) -> list[Part]:
    if not nodes:
        return []
    m, p = letters(lucas, "mp")
    rows = []
    for node in nodes[:most]:
        factors = f"each prime up to ${number(node.bound or 0)}$ was tried"
        if node.exponents is not None:
            factors = f"${product_of(node.exponents)}$"
        following = ", ".join(f"${number(q)}$" for q in node.children) or "none"
        rows.append((f"${number(node.subtree.m)}$", factors, following))
    text = (
        f"For a solution ${m}$, the last column has each prime factor ${p} \\ge 5$ that is no "
        f"smaller than the primes of ${m}$, and for which ${m}{p}$ is a solution."
    )
    if len(nodes) > most:
        text += f" The certificate has ${number(len(nodes) - most)}$ more rows."
    header = (f"${m}$", f"${expression(source_of(lucas, m))}$", f"${p}$")
    return [(heading, text), Table(header, tuple(rows))]


def _some(values: Sequence[int], most: int, word: str = "and") -> str:
    if len(values) <= most:
        return numbers(values, word)
    listed = ", ".join(f"${number(value)}$" for value in values[:most])
    return f"{listed} {word} ${number(len(values) - most)}$ more"


def _single_solutions(
    lucas: LucasCondition, nodes: Sequence[tuple[Node, Step]], say: Say, most: int
) -> list[Part]:
    checked, excluded = list[int](), list[int]()
    for node, premise in nodes:
        goal = premise.goal
        is_excluded = goal.is_vacuous or truth(And(goal.hypotheses), goal.fixed) is False
        (excluded if is_excluded else checked).append(node.subtree.m)
    n, sentences = expression(lucas.subject), []
    if excluded:
        sentences.append(f"The hypotheses exclude ${n}$ = {_some(excluded, most)}.")
    if checked:
        claim = _claim(lucas, nodes[0][1], say)
        sentences.append(f"For ${n}$ = {_some(checked, most)} it is true that {claim}.")
    return [("", " ".join(sentences).replace("$ = $", " = "))] if sentences else []


def _claim(lucas: LucasCondition, premise: Step, say: Say) -> str:
    """The conclusion, without the alternative that the number is no solution."""
    kept = [part for part in disjuncts(premise.goal.conclusion) if part != Not(lucas.atom)]
    return say(disjunction(kept) if kept else premise.goal.conclusion)


def _subtrees(
    step: Step,
    subtrees: Sequence[tuple[Subtree, Step]],
    tell: Tell,
    say: Say,
    brief: bool,
) -> list[Part]:
    if not subtrees:
        return [("", "There is no other solution.")]
    most = _ON_A_SCREEN if brief else _ON_PAPER
    tops = list(dict.fromkeys(subtree.m for subtree, _ in subtrees))
    sentences = [f"Each solution that is left is a multiple of {_some(tops, most, 'or')}."]
    sentences *= tops != [1]
    excluded = [subtree.m for subtree, premise in subtrees if premise.goal.is_vacuous]
    evident = [x for x in subtrees if x[1].rule == "hypothesis" and x[0].m not in excluded]
    if excluded:
        which = "those" if len(excluded) == len(subtrees) else f"those of {_some(excluded, most)}"
        sentences.append(f"The range excludes {which}.")
    if evident:
        which = f"those of {_some([x.m for x, _ in evident], most)}"
        which = "those" if len(evident) == len(subtrees) else which
        sentences.append(f"For {which} it is plain that {_claim(step.facts.lucas, step, say)}.")
    others = [x for x in subtrees if x[1].rule != "hypothesis"]
    shown = others[: _SUBTREES_ON_A_SCREEN if brief else _ON_PAPER]
    parts: list[Part] = [("The other solutions", " ".join(sentences))] * bool(sentences)
    for subtree, premise in shown:
        known = premise.goal.hypotheses[len(step.goal.hypotheses) :]
        why = f"As the primes do not decrease, {listing(map(say.clause, known))}." if known else ""
        heading = f"Multiples of ${number(subtree.m)}$" if subtree.m > 1 else "The solutions"
        parts += opened(why, tell(_core(premise)), heading)
    if more := len(others) - len(shown):
        parts.append(("", f"The certificate settles ${number(more)}$ more such cases."))
    return parts


def _core(step: Step) -> Step:
    """The step below those that only set the condition aside."""
    is_aside = step.rule == "or" or (step.rule == "instance" and "values" not in step.witness)
    return _core(step.premises[0]) if is_aside else step
