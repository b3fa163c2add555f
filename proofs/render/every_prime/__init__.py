"""Congruences modulo every prime, in words: the law for each term, and what is left."""

from collections.abc import Sequence

from proofs.kernel.steps import Step
from proofs.language.formulas import And, Atom, Not, Or, atoms, equal
from proofs.language.terms import Apply, Term, multiply, power, subtract, variables
from proofs.render.definitions import defined_in, definitions
from proofs.render.every_prime.laws import congruences, tidy
from proofs.render.forms import Say
from proofs.render.mathematics import expression, listing
from proofs.render.parts import Cite, Part, aimed, closed, joined, opened
from proofs.render.premises import Tell
from proofs.rules.every_prime.reduction import Reduced

_EQUAL = ("equal", "symbol")  # laws that change no value
_PLAIN = {"hypothesis", "or", "bounds", "euclid", "whether", "contradiction", "compute"}
_ROUTINE = {*_PLAIN, "table", "rewrite", "algebra"}  # ways to see that a term is whole or positive


def told(step: Step, tell: Tell, say: Say, cite: Cite) -> list[Part]:
    if step.rule == "modulo a prime":
        return _reduction(step, tell, say, cite)
    if step.rule == "odd prime":
        prime = expression(atoms(step.premises[0].goal.conclusion)[0].arguments[0])
        closing = f"As a prime other than $2$, ${prime}$ is odd."
        return closed(_explained(step.premises, tell, say), closing)
    opening = _euclid(step, say) if step.rule == "euclid" else _legendre(step, say)
    return closed(_explained(step.premises, tell, say), opening)


def _uses_only(step: Step, rules: set[str]) -> bool:
    return all(below.rule in rules for below in step.steps())


def _explained(premises: Sequence[Step], tell: Tell, say: Say) -> list[Part]:
    """The arguments for those conditions that the reader would not see at a glance."""
    parts = []
    for premise in premises:
        match premise.goal.conclusion:
            case Atom("|", (1, _)) | Atom(">=", _) | Or():
                is_evident = _uses_only(premise, _ROUTINE)
            case Atom("=", _):
                is_evident = premise.rule in ("hypothesis", "algebra")
            case _:
                is_evident = _uses_only(premise, _PLAIN)
        if not is_evident:
            own, claim = tell(premise), say(premise.goal.conclusion)
            parts.append(own if premise.rule == "table" else aimed(claim, own))
    return joined(*parts)


def _reduction(step: Step, tell: Tell, say: Say, cite: Cite) -> list[Part]:
    reduced: Reduced = step.facts
    modulo, (clause,) = reduced.reduction, atoms(step.goal.conclusion)
    local = modulo.prime if modulo.exponent == 1 else power(modulo.prime, modulo.exponent)
    value, rest = clause.arguments[1], step.witness.get("rest", 0)
    scaled = multiply(step.witness.get("scale", 1), reduced.value)
    remaining = {Atom("|", (local, rest)), Not(Atom("|", (local, rest)))}
    remaining |= {equal(x, reduced.rest) for x in (reduced.value, scaled)}
    remaining |= {Atom("|", (step.witness.get("cofactor", 1), value))} - {Atom("|", (1, value))}
    last = [x for x in step.premises if x.goal.conclusion in remaining]
    first = _explained([x for x in step.premises if x not in last], tell, say)
    stated = defined_in(And((step.goal.conclusion, *step.goal.hypotheses)))
    stated += defined_in(
        And(tuple(x.goal.conclusion for x in step.premises if x.rule == "instance"))
    )
    shown = And(tuple(equal(law.term, law.residue) for law in modulo.used))
    new = " ".join(definitions([u for u in defined_in(shown) if u not in stated]))
    opening = f"We work modulo ${expression(local)}${_units(step, modulo.prime)}."
    text = " ".join([opening, *congruences(modulo, cite), _outcome(step, reduced, value)]).strip()
    argument = joined(opened(new, first), [("", text)])
    for premise in last:
        argument = _then(argument, premise, tell, say)
    if step.witness.get("cofactor", 1) != 1 and step.goal.conclusion == clause:
        return closed(argument, f"The two moduli are coprime, so {say(clause)}.")
    return argument


def _units(step: Step, prime: Term) -> str:
    """A clause on what the prime does not divide."""
    unsigned = map(_unsigned, step.facts.reduction.units)
    units = list(dict.fromkeys(x for x in unsigned if x not in (1, -1)))
    numbers = sorted(x for x in units if isinstance(x, int))
    listed = [f"${expression(x)}$" for x in (*numbers, *(x for x in units if x not in numbers))]
    subject = "which" if step.facts.reduction.exponent == 1 else f"where ${expression(prime)}$"
    if not listed or not variables(prime):
        return ""
    return f", {subject} does not divide {listing(listed, 'or')}"


def _unsigned(term: Term) -> Term:
    match term:
        case int():
            return abs(term)
        case Apply("-", (negated,)):
            return negated
    return term


def _outcome(step: Step, reduced: Reduced, value: Term) -> str:
    scale, rest = step.witness.get("scale", 1), step.witness.get("rest", 0)
    if reduced.rest != rest and rest != 0:  # the rest is the term of a hypothesis
        return rf"So ${expression(multiply(scale, value))} \equiv {expression(rest)}$."
    used = reduced.reduction.used
    is_one_term = any(law.term == value for law in used)
    if is_one_term and tidy(reduced.value) == rest and all(x.law in _EQUAL for x in used[1:]):
        return ""  # the one congruence says it
    if len(used) == 1 and value == subtract(used[0].term, tidy(used[0].residue)) and rest == 0:
        return ""  # that is the claim
    chain = [expression(value), expression(tidy(reduced.value) if is_one_term else reduced.value)]
    chain += [] if step.witness.get("equation") or scale != 1 else [expression(rest)]
    first, *others = dict.fromkeys(chain)
    text = rf"So ${first} \equiv {' = '.join(others)}$." if others else ""
    return (
        text if scale == 1 else f"{text} Times ${expression(scale)}$, that is ${expression(rest)}$."
    )


def _then(argument: list[Part], premise: Step, tell: Tell, say: Say) -> list[Part]:
    claim = premise.goal.conclusion
    if premise.rule == "hypothesis":
        return closed(argument, f"By hypothesis, {say(claim)}.")
    if _uses_only(premise, _PLAIN):
        return closed(argument, f"And {say(claim)}.")
    if isinstance(claim, Atom) and claim.relation == "=":
        return argument + opened("We show that this is $0$.", tell(premise))
    return argument + opened(f"It remains to show that {say(claim)}.", tell(premise))


def _euclid(step: Step, say: Say) -> str:
    prime, term = (f"${expression(x)}$" for x in atoms(step.goal.conclusion)[0].arguments)
    if isinstance(step.premises[-1].goal.conclusion, Or):
        return f"The prime {prime} does not divide {term}, which is another prime."
    if "because" in step.witness:
        given = listing(say(x.goal.conclusion) for x in step.premises[1:3] if not _is_whole(x))
        return f"As {given}, the prime {prime} does not divide {term}."
    if "primes" in step.witness:
        return f"The prime {prime} is no prime factor of {term}."
    return f"The prime {prime} divides no factor of {term}, and so by Euclid's lemma not {term}."


def _is_whole(step: Step) -> bool:
    claim = step.goal.conclusion
    return isinstance(claim, Atom) and claim.relation == "|" and claim.arguments[0] == 1


def _legendre(step: Step, say: Say) -> str:
    claim, reason = step.goal.conclusion, say(step.premises[-1].goal.conclusion)
    symbol, value = atoms(claim)[0].arguments
    if "root" in step.witness:
        reason += f" and {say(step.premises[-2].goal.conclusion)}"
    values = "$1$ or $-1$" if isinstance(claim, Or) else f"${expression(value)}$"
    return f"As {reason}, ${expression(symbol)}$ is {values}."
