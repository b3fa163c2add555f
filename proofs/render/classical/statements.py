"""What a result about a family with one parameter states."""

from proofs.classical.members import Members, Statement
from proofs.classical.polynomials import as_polynomial
from proofs.classical.results import Classification, Established, Proof, Refutation, renamed
from proofs.classical.spans import substitute
from proofs.classical.trials import Trial
from proofs.congruences.conditions import Clause, Condition, Divides
from proofs.fileformat import size
from proofs.identities import Expression
from proofs.render.classical.classes import congruent
from proofs.render.mathematics import expression, listing, name, number, numbers, polynomial
from proofs.render.mathematics import recurrence as defined
from proofs.render.parts import Setting
from proofs.render.statements import signature

SHOWN_BITS = 200  # of a member that is written out


def written(tree: Expression, letter: str) -> str:
    return expression(substitute(tree, {"n": letter}))


def tidy(tree: Expression) -> Expression:
    """The same value, with each index multiplied out and the constants of a sum added up."""
    if not isinstance(tree, tuple):
        return tree
    if (line := as_polynomial(tree)) and all(c.denominator == 1 for c in line.coefficients):
        return line.tree
    kept = 2 if tree[0] == "call" else 1
    op, *parts = (*tree[:kept], *map(tidy, tree[kept:]))
    if op == "*" and isinstance(parts[1], tuple) and parts[1][::2] == ("/", parts[0]):
        return ("*", parts[1][1], *parts[2:])
    if op not in ("+", "-"):
        return (op, *parts)
    terms = [x for part in parts[:-1] for x in _summands(part)]
    last = _summands(parts[-1])
    terms += last if op == "+" else [-x if isinstance(x, int) else ("-", x) for x in last]
    constant = sum(x for x in terms if isinstance(x, int))
    return ("+", *(x for x in terms if not isinstance(x, int)), constant)


def _summands(tree: Expression) -> list[Expression]:
    return list(tree[1:]) if isinstance(tree, tuple) and tree[0] == "+" else [tree]


def setting(result: Established) -> Setting | None:
    statement, texts = result.statement, []
    named, f = dict(statement.sequences), polynomial(statement.f or ())
    if statement.test:
        for key, sums in statement.question.sequences:
            roots = f"the sum of the $n$-th powers of the roots of $f = {f}$"
            texts.append(f"Let {defined(key, named.pop(key, sums))}: {roots}.")
        test, asked = signature(statement.test), _clause(statement.question.clauses[0])
        texts.append(f"A pseudoprime for the test {test} is a composite $n$ with ${asked}$.")
    texts += [f"Let {defined(key, sequence)}." for key, sequence in named.items()]
    if statement.family.splits:
        texts.append(
            f"A prime splits if, modulo it, ${f}$ is a product of distinct linear factors."
        )
    title = "The test" if statement.test else "Definitions"
    return Setting(title, " ".join(texts)) if texts else None


def _clause(clause: Clause) -> str:
    if isinstance(clause, Divides):
        return rf"{expression(clause.modulus)} \mid {expression(clause.value)}"
    sign = "=" if clause.exact else r"\ge"
    return f"{expression(('v', clause.prime, clause.value))} {sign} {expression(clause.equals)}"


def _ranges(family: Members, letter: str) -> list[str]:
    ranges = [rf"{name(letter)} \ge {number(family.start)}"]
    if family.step > 1:
        residue, step = number(family.start % family.step), number(family.step)
        ranges.append(rf"{name(letter)} \equiv {residue} \pmod{{{step}}}")
    if family.without:
        ranges.append(rf"{name(letter)} \ne {', '.join(map(number, family.without))}")
    given = family.given.clauses if family.given else ()
    return ranges + [_clause(renamed(clause, {"n": letter})) for clause in given]


def set_of(family: Members) -> str:
    """The family in set-builder notation."""
    t, kinds = family.variable, {"prime": family.primes, "splits": family.splits}
    clauses = [
        rf"{written(tree, t)}\ \mathrm{{{word}}}"
        for word, trees in (kinds | {"composite": family.composites}).items()
        for tree in trees
    ]
    listed = r",\ ".join(clauses + _ranges(family, t))
    return rf"\{{{written(family.formula, t)} : {listed}\}}"


def _hypotheses(statement: Statement) -> str:
    family, t = statement.family, statement.letter

    def said(trees: tuple[Expression, ...], one: str, many: str) -> list[str]:
        subjects = [f"${written(tree, t)}$" for tree in trees]
        return [f"{listing(subjects)} {one if len(trees) == 1 else many}"] if trees else []

    if family.splits == family.primes:
        kinds = said(family.primes, "is a prime that splits", "are primes that split")
    else:
        kinds = said(family.primes, "is prime", "are prime") + said(
            family.splits, "splits", "split"
        )
    kinds += said(family.composites, "is composite", "are composite")
    said_all = [*kinds, *(f"${text}$" for text in _ranges(family, t))]
    *others, last = said_all
    return f"{', '.join(others)}, and {last}" if " and " in "".join(kinds) else listing(said_all)


def _asked(statement: Statement, question: Condition) -> str:
    """What is said of n, as a clause of a sentence."""
    if statement.test:
        return f"$n$ is a pseudoprime for the test {signature(statement.test)}"
    variable = statement.family.variable
    names = {} if variable == "n" else {variable: statement.letter}
    said = [f"${_clause(renamed(clause, names))}$" for clause in question.clauses]
    if question.step > 1:
        said.append(rf"$n \equiv {number(question.residue)} \pmod{{{number(question.step)}}}$")
    return listing(said + [f"$n$ is {question.nature}"] * bool(question.nature))


def values(exact: Classification) -> str:
    """The values of the variable that pass."""
    t = exact.statement.letter
    cases = [f"${name(t)} = {', '.join(map(number, exact.extra))}$"] if exact.extra else []
    if exact.residues:
        every = exact.modulus == exact.statement.family.step
        classes = (
            f"every such ${name(t)}$" if every else congruent(t, exact.residues, exact.modulus)
        )
        cases.append(f"{classes} other than {numbers(exact.without)}" if exact.without else classes)
    return f"exactly for {' and for '.join(cases)}" if cases else f"for no such ${name(t)}$"


def member(trial: Trial) -> str:
    """ "n = 341", or only "n" if that would be long."""
    return f"$n = {expression(trial.n)}$" if size(trial.n) <= SHOWN_BITS else "$n$"


def sentence(result: Established) -> str:
    statement, t = result.statement, name(result.statement.letter)
    formula = written(statement.family.formula, statement.letter)
    opening = f"Let $n = {formula}$, where {_hypotheses(statement)}."
    asked = _asked(statement, statement.question)
    if isinstance(result, Proof):
        return f"{opening} Then {asked}."
    if isinstance(result, Classification):
        return f"{opening} Then {asked} {values(result)}."
    assert isinstance(result, Refutation)
    failure = result.failure
    n = member(failure) if isinstance(failure, Trial) else "$n$"
    return (
        f"{opening} It is not always true that {asked}. "
        f"{'The first' if result.smallest else 'A'} counterexample has ${t} = "
        f"{number(failure.at)}$: "
        f"{n} {result.fault}." + (f" It holds {values(result.repair)}." if result.repair else "")
    )
