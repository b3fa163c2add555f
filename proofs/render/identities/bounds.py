"""Why so many cases suffice: the order along each variable, and the first values."""

from proofs.language.evaluation import Evaluator
from proofs.language.lines import as_line
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Sum, Term, arguments, operation, subtract, variables, walk
from proofs.names import fresh_names
from proofs.render.identities import parameters, values
from proofs.render.identities.monomials import Words, claim_of, taken_letters
from proofs.render.mathematics import expression, listing, name, number
from proofs.render.parts import Cite, Part, Table, closed
from proofs.render.solutions import unmetered
from proofs.rules.identity.quotients import divisors
from proofs.rules.identity.rule import Verified
from proofs.rules.identity.scope import Bound

_LONGEST = 200  # characters of TeX in a polynomial that is shown


def ansatz(verified: Verified, cite: Cite) -> str:
    """The proof of an identity or a divisibility, as one paragraph."""
    if verified.scope.parameters or _has_a_term_as_quotient(verified):
        return " ".join(with_parameters(verified, cite))
    if not _is_plain(verified):
        paragraphs = in_a_box(verified, cite)
    else:
        paragraphs = [_along_one_variable(verified, cite)]
    return " ".join(paragraphs) + values.in_words(
        verified, next(fresh_names(taken_letters(verified), "u"))
    )


def _along_one_variable(verified: Verified, cite: Cite) -> str:
    words, (bound,), (variable,) = Words(verified, cite), verified.bounds, verified.scope.variables
    where, modulus = "The", number(bound.classes * variable.step)
    if bound.classes > 1:
        where = f"On each class of ${name(variable.name)}$ modulo ${modulus}$, the"
    return f"{words.quotient()}{where} difference {words.order(bound)}, and {_zeros(bound)}"


def argument(verified: Verified, cite: Cite, heading: str = "") -> list[Part]:
    cases: list[Part] = []
    if verified.scope.parameters or _has_a_term_as_quotient(verified):
        first, *others = with_parameters(verified, cite)
        is_an_equation = verified.claim.relation == "=" and not verified.remaining
        cases = parameters.both_sides(verified) if is_an_equation and verified.bounds else []
    elif _is_plain(verified):
        first, others = _along_one_variable(verified, cite), []
    else:
        first, *others = in_a_box(verified, cite)
    if not verified.scope.parameters and not verified.remaining:
        cases = cases or values.both_sides(
            verified, next(fresh_names(taken_letters(verified), "u"))
        )
    return with_cases([(heading, first), *(("", text) for text in others)], cases)


def with_cases(parts: list[Part], cases: list[Part]) -> list[Part]:
    """The sentence that announces a table ends the last paragraph."""
    if not cases or isinstance(cases[0], Table):
        return [*parts, *cases]
    return [*closed(parts, cases[0][1]), *cases[1:]]


def _has_a_term_as_quotient(verified: Verified) -> bool:
    return not (verified.quotient is None or isinstance(verified.quotient, Recurrence))


def with_parameters(verified: Verified, cite: Cite) -> list[str]:
    """The paragraphs of the argument in which the cases are polynomials."""
    words, bounds, letters = Words(verified, cite), verified.bounds, parameters.letters(verified)
    (left, right), is_an_equation = verified.claim.arguments, verified.claim.relation == "="
    if not bounds:
        if verified.quotient is not None:
            return [words.quotient().strip()]
        if verified.remaining:
            return ["There is no index, and so there is one case."]
        text = expression(parameters.at(right, {}))
        if not is_an_equation:
            return [f"Multiplied out, ${expression(right)}$ is $0$."]
        return [f"Both sides multiply out to ${text}$." if len(text) < _LONGEST else _ALIKE]
    subject = _difference(verified) if is_an_equation else f"${expression(right)}$"
    opening = f"{words.quotient()}Let ${words.letter}$ be {subject}"
    opening += f", and keep {letters} fixed." if letters else "."
    opening += _regular(verified)
    opening += _FOLLOWING * any(variable.start.terms for variable in verified.scope.variables)
    told = [f"{text}." for text in _each_order(verified, words)]
    sides = r" \times ".join(number(bound.side) for bound in bounds)
    first = "first value" if sides == "1" else f"first ${sides}$ values"
    recurrences = "The recurrences have" if len(bounds) > 1 else "The recurrence has"
    if not is_an_equation and verified.remaining:
        aim = "those are integers" if left == 1 else f"${expression(left)}$ divides those"
        closing = (
            f"{recurrences} integer coefficients, so each value of ${words.letter}$ is an integer "
            f"combination of its {first}. It is enough that {aim}."
        )
    elif verified.remaining:
        count = number(len(verified.remaining))
        closing = f"So it is enough that ${words.letter}$ is $0$ at its {first}."
        if len(verified.remaining) < verified.cases:
            closing += f" Multiplying out shows that for all but ${count}$ of them."
    else:
        closing = f"Its {first} multipl{'ies' if sides == '1' else 'y'} out to $0$"
        closing += f", whatever {letters} may be." if letters else "."
        if letters and not all(bound.is_integral for bound in bounds):
            closing += _GENERIC
    closing += _BACKWARDS * any(variable.both_ways for variable in verified.scope.variables)
    return [" ".join([opening, *told, closing])] if len(told) == 1 else [opening, *told, closing]


def _each_order(verified: Verified, words: Words) -> list[str]:
    """A sentence for each variable, without its full stop."""
    told = []
    for variable, bound in zip(verified.scope.variables, verified.bounds, strict=True):
        modulus = number(bound.classes * variable.step)
        where = f" on each class modulo ${modulus}$" * (bound.classes > 1)
        function = f"As a function of ${name(variable.name)}${where}, ${words.letter}$"
        told.append(f"{function} {words.order(bound)}")
    return told


def _is_plain(verified: Verified) -> bool:
    """Whether the closure lemma is the whole argument, along one variable from its start."""
    scope, claim = verified.scope, claim_of(verified)
    if len(scope.variables) != 1 or scope.variables[0].both_ways or not claim.variables:
        return False
    if scope.steady or scope.domain.nonzero or (claim.relation == "|" and not verified.quotient):
        return False
    return all(map(_is_closed, claim.arguments))


def _is_closed(term: Term) -> bool:
    if isinstance(term, Sum) or operation(term) in ("sqrt", "binomial", "factorial"):
        return False
    if operation(term) in ("floor", "ceiling", "mod"):
        return as_line(term, Evaluator(unmetered())) is not None
    return all(map(_is_closed, arguments(term))) and not list(
        divisors(term, Evaluator(unmetered()))
    )


def in_a_box(verified: Verified, cite: Cite) -> list[str]:
    """The paragraphs of the general argument."""
    if not claim_of(verified).variables:
        return ["Both sides are numbers, which are computed."]
    if text := values.by_residues(verified):
        return [text]
    words, bounds, counted = Words(verified, cite), verified.bounds, verified.scope.variables
    opening = f"{words.quotient()}Let ${words.letter}$ be {_difference(verified)}."
    opening += _regular(verified)
    told = _each_order(verified, words)
    closing = _BACKWARDS * any(variable.both_ways for variable in counted)
    if len(bounds) == 1:
        return [f"{opening} {told[0]}, and {_zeros(bounds[0])}{closing}"]
    opening += _FOLLOWING * any(variable.start.terms for variable in counted)
    sides = r" \times ".join(number(bound.side) for bound in bounds)
    box = (
        f"On the box of the first ${sides}$ values of the variables, ${words.letter}$ is "
        "$0$. The recurrences carry those zeros along each variable in turn."
    )
    return [opening, *(f"{text}." for text in told), box + closing]


_ALIKE = "Both sides multiply out to the same."
_GENERIC = (
    " Where the recurrence divides by a base or a last coefficient, that is taken not to be $0$;"
    " the claim then follows at its zeros too, by continuity."
)
_ON_A_CLASS = {
    "floor": "each floor is linear",
    "ceiling": "each ceiling is linear",
    "mod": "each remainder is constant",
}
_BACKWARDS = (
    " A variable with no lower bound is counted from $0$, and its recurrence runs backwards too."
)
_FOLLOWING = (
    " When a variable grows, those that start from it keep their distance from their start."
)


def _regular(verified: Verified) -> str:
    """After a space, why a variable is split into classes; or nothing."""
    used = {operation(part) for part in walk(claim_of(verified))}
    effects = [effect for op, effect in _ON_A_CLASS.items() if op in used]
    if not effects or all(bound.classes == 1 for bound in verified.bounds):
        return ""
    return f" On each of the classes below, {listing(effects)}."


def _difference(verified: Verified) -> str:
    claim, text = claim_of(verified), "the difference of the two sides"
    left, right = claim.arguments
    if claim.relation == "|" and verified.quotient is None:
        text = f"the remainder of ${expression(right)}$ modulo ${expression(left)}$"
    if found := dict.fromkeys(divisors(subtract(left, right), Evaluator(unmetered()))):
        text += f", cleared of its division by {listing(f'${expression(x)}$' for x in found)}"
    if any(not variables(x) <= verified.scope.parameters for x in verified.scope.domain.nonzero):
        text += ", times each expression that is supposed not to be $0$"
    return text + ", and taken as $0$ where a condition fails" * bool(verified.scope.steady)


def _zeros(bound: Bound) -> str:
    total = bound.delay + bound.order
    return (
        f"its first ${number(total)}$ values are $0$." if total > 1 else "its first value is $0$."
    )
