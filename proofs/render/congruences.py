"""Words for one congruence from others: a combination, and congruent terms in each other's place.

Each takes the walk's way to tell a premise. A premise that only multiplies out needs no more words
than its equation, and one that only sees a term to be whole needs none.
"""

from collections.abc import Iterable, Sequence

from proofs.kernel.goals import given_term
from proofs.kernel.steps import Step
from proofs.language.formulas import Atom, divides, negation
from proofs.language.terms import Term, factors, unnamed
from proofs.render.equations import sides
from proofs.render.forms import Say
from proofs.render.mathematics import expression, listing
from proofs.render.parts import Part, closed, joined, opened
from proofs.render.premises import Tell

_EVIDENT = {"hypothesis", "bounds", "and", "assume", "algebra"}
_OWN_RULES = ("combination", "congruent terms")
_GIVEN = ("hypothesis", "combination")
_DEFINITIONS = ("common divisor", "remainder")
_CONCLUSIONS = {
    "greatest divisor": "A gcd is a combination of its arguments, so",
    "bounded gcd": "Therefore",
    "same divisors": "Neither is negative, so",
    "bounded divisor": "No divisor of a positive number exceeds it, so",
    "least residue": "By the meaning of a remainder,",
}


def _is_evident(step: Step) -> bool:
    return all(below.rule in _EVIDENT for below in step.steps())


def _chain(terms: Iterable[Term]) -> str:
    """Terms that print alike stand once."""
    return " = ".join(dict.fromkeys(expression(unnamed(term)) for term in terms))


def owed(steps: Sequence[Step], tell: Tell, say: Say) -> list[Part]:
    """The proofs of the premises that the argument took for granted."""
    parts = list[Part]()
    for step in steps:
        if step.rule == "and":
            parts += owed(step.premises, tell, say)
        elif not (_is_evident(step) or _is_a_sign(step) or _is_a_factor(step)):
            parts += opened(f"It remains to check that {say(step.goal.conclusion)}.", tell(step))
    return parts


def _is_a_factor(step: Step) -> bool:
    """Whether it says that a product is a multiple of one of its factors."""
    if step.rule != "combination" or len(step.premises) != 2 or "quotient" not in step.witness:
        return False
    modulus, value = sides(step)
    return modulus in factors(value) and all(map(_is_evident, step.premises))


def _is_a_sign(step: Step) -> bool:
    """Whether it says that a power of -1 is 1, or is -1, which its exponent's parity shows."""
    claim = step.goal.conclusion
    is_an_equation = isinstance(claim, Atom) and claim.relation == "="
    return step.rule == "table" and is_an_equation and sides(step)[1] in (1, -1)


def _is_granted(fact: Step) -> bool:
    """Whether a fact needs no argument: a hypothesis, a sign, or what a gcd or a remainder is."""
    is_a_definition = fact.rule == "known" and fact.witness["theorem"] in _DEFINITIONS
    return fact.rule == "hypothesis" or is_a_definition or _is_a_sign(fact)


def _inference(step: Step, facts: Sequence[Step], say: Say) -> str:
    """Such as "Since n divides a and b, it divides a + b."."""
    modulus, value = sides(step)
    own = [x for x in facts if x.goal.conclusion == divides(modulus, sides(x)[1])]
    reasons = [say(x.goal.conclusion) for x in facts if x not in own]
    if not facts:
        return f"So {say(step.goal.conclusion)}."
    if not own:
        return f"Since {listing(reasons)}, it follows that {say(step.goal.conclusion)}."
    multiples = listing(f"${expression(sides(x)[1])}$" for x in own)
    others = f", and {listing(reasons)}" if reasons else ""
    since = f"Since ${expression(modulus)}$ divides {multiples}{others}"
    return f"{since}, it divides ${expression(value)}$."


def combined(step: Step, tell: Tell, say: Say) -> list[Part]:
    """A step of rule "combination"."""
    identity, *facts, conditions = step.premises
    if _is_a_factor(step):
        modulus, value = map(expression, sides(step))
        return [("", f"The product ${value}$ has the factor ${modulus}$.")]
    is_trivial = _chain(sides(identity)) == _chain(sides(identity)[:1])
    text = "" if is_trivial else f"We have ${_chain(sides(identity))}$. "
    text += _inference(step, facts, say)
    before = joined(*(tell(fact) for fact in facts if not _is_granted(fact)), [("", text)])
    return before + owed((identity, conditions), tell, say)


def replaced(step: Step, tell: Tell, say: Say) -> list[Part]:
    """A step of rule "congruent terms"."""
    identity, *reasons, conditions, rest = step.premises
    modulus, new = map(expression, sides(rest))
    pairs = (map(given_term, pair) for pair in step.witness["changes"].values())
    congruences = [rf"${expression(a)} \equiv {expression(b)}$" for a, b in pairs]
    first = [tell(x) for x in reasons if not _is_immediate(x)]
    text = (
        f"Modulo ${modulus}$ we have {listing(congruences)}, "
        rf"and so ${_chain(sides(identity))} \equiv {new}$."
    )
    parts = joined(*first, [("", text)])
    if rest.rule == "hypothesis":
        parts = closed(parts, f"By hypothesis, that is a multiple of ${modulus}$.")
    elif rest.rule == "combination" and sides(rest.premises[0])[1] == 0:
        parts = closed(parts, "That is $0$.") + owed(rest.premises, tell, say)
    else:
        is_wider = rest.rule == "instance" and "values" not in rest.witness
        aim = f"We show that {say(rest.goal.conclusion)}." * (rest.rule not in _OWN_RULES)
        parts = joined(parts, opened(aim, tell(rest.premises[0] if is_wider else rest)))
    return parts + owed((identity, conditions), tell, say)


def by_definition(step: Step, tell: Tell, say: Say) -> list[Part] | None:
    """A step of rule "known" that draws on divisibilities which have to be shown first."""
    theorem, claim = step.witness["theorem"], say(step.goal.conclusion)
    if theorem not in _CONCLUSIONS:
        return None
    shown = [x for x in step.premises if _is_a_divisibility(x)]
    told = [tell(x) for x in shown if not _is_granted(x)]
    granted = [say(x.goal.conclusion) for x in shown if _is_granted(x)]
    known = f"We know that {listing(granted)}. " if granted and theorem != "bounded divisor" else ""
    parts = closed(joined(*told), f"{known}{_CONCLUSIONS[theorem]} {claim}.")
    return parts + owed([x for x in step.premises if x not in shown], tell, say)


def _is_a_divisibility(step: Step) -> bool:
    claim = step.goal.conclusion
    return isinstance(claim, Atom) and claim.relation == "|" and claim.arguments[0] != 1


def contradicted(step: Step, tell: Tell, say: Say) -> list[Part] | None:
    """A split on the conclusion itself, where its negation contradicts a hypothesis."""
    otherwise = step.premises[-1]
    if step.witness["formula"] != step.goal.conclusion or otherwise.rule != "contradiction":
        return None
    given, shown = otherwise.premises
    if given.rule != "hypothesis":
        return None
    opening = f"Suppose instead that {say(negation(step.goal.conclusion))}."
    closing = f"That contradicts the hypothesis that {say(given.goal.conclusion)}."
    return closed(opened(opening, tell(shown)), closing)


def substituted(step: Step, tell: Tell, say: Say) -> list[Part] | None:
    """A step of rule "rewrite" that puts a term for a variable, by an equation that is given."""
    *changes, main = step.premises
    if len(changes) != 1 or main.rule != "instance" or "values" in main.witness:
        return None
    if not isinstance(step.witness["changes"][0][0], str) or changes[0].rule not in _GIVEN:
        return None
    equation, claim = say(changes[0].goal.conclusion), say(main.goal.conclusion)
    return opened(f"Since {equation}, it is enough to show that {claim}.", tell(main.premises[0]))


def _is_immediate(reason: Step) -> bool:
    """Whether two terms differ by the modulus itself, or by what a hypothesis speaks of."""
    if reason.rule != "combination":
        return reason.rule == "hypothesis"
    multipliers = [part[0] for part in reason.witness["parts"]]
    multipliers += [reason.witness["quotient"]] if "quotient" in reason.witness else []
    return multipliers in ([1], [-1]) and all(map(_is_evident, reason.premises))
