"""What one rule showed about one class, as a paragraph."""

from collections.abc import Iterable

from proofs.kernel.goals import Goal
from proofs.kernel.steps import Step
from proofs.language.formulas import And, Atom, Formula, atom, atoms, literal
from proofs.language.printing import letters
from proofs.language.ranges import Range
from proofs.language.terms import Term, add, apply, multiply, power, sequences, substitute
from proofs.render.classical.fermat import Powers
from proofs.render.classical.sequences import LemmaWords, growth, progression, scalar
from proofs.render.classical.terms import form, tidy, written
from proofs.render.mathematics import (
    expression,
    formula,
    listing,
    name,
    number,
    polynomial,
    within_ranges,
)
from proofs.render.parts import Cite
from proofs.render.solutions import unmetered
from proofs.rules.classical.classes import MemberClass, Truth
from proofs.rules.classical.composite import CompositeIndex, Counted, TwoFactors
from proofs.rules.classical.empty import Empty
from proofs.rules.classical.hypotheses import Consequence
from proofs.rules.classical.periods import Congruent, Growing, Periodic, residue_class
from proofs.rules.classical.polynomials import VARIABLE, Polynomial
from proofs.rules.classical.positions import Position
from proofs.rules.classical.products import AtPrime
from proofs.rules.classical.progression import AlongProgression
from proofs.rules.classical.symbols import Symbol
from proofs.rules.polynomials import Algebra

_SHORT = 50  # characters of TeX in a polynomial that is written out


def alone(step: Step, cite: Cite) -> str:
    """For a step that is met outside the proof of a whole family."""
    fact, concluded = step.facts, formula(step.goal.conclusion)
    members: MemberClass = fact.members
    t = members.variable
    if isinstance(fact, Empty):
        subject = f"${form(fact.form, t)}$"
        reason = f"{subject} has the proper divisor ${number(fact.divisor)}$"
        if fact.value is not None:
            reason = (
                f"${number(fact.divisor)}$ divides {subject} but not ${written(fact.value, t)}$"
            )
        reason = reason if fact.divisor else f"{subject} is not whole"
        return f"Here {reason}, so no value meets the hypotheses."
    if step.rule == "coprime factors":
        moduli = listing(f"${expression(atoms(part)[0].arguments[0])}$" for part in fact.premises)
        if fact.holds:
            return f"The modulus is the product of {moduli}, which have no prime in common."
        return f"The modulus is a multiple of {moduli}."
    if members.member.name != "n" or (t == "n") != (members.member.term == "n"):
        return f"By the rule for such members, {concluded}."
    naming = f"Put $n = {expression(members.member.term)}$. " * (t != "n")
    words = RuleWords(step.goal, t, [fact], cite)
    where = within_ranges({t: step.goal.range(t)})
    return f"{naming}{words.told(step) or f'For {where}, {concluded}.'}"


def _sign(symbol: Symbol | None) -> str:
    """A sentence on a clause's Kronecker symbol, if it has one."""
    if symbol is None:
        return ""
    top = expression(apply("kronecker", symbol.d, "n"))
    return f"The residues of $n$ show that ${top} = {symbol.sign}$. "


class RuleWords:
    """The letters are the goal's `variable`, an `index` for a power of it, and `u` for a value."""

    def __init__(self, goal: Goal, variable: str, facts: Iterable[object], cite: Cite) -> None:
        self.goal, self.variable, self.cite = goal, variable, cite
        classes = [fact.members for fact in facts if isinstance(fact, Truth)]
        sides = (x for members in classes for one in members.used for x in (one.left, one.right))
        stated = sequences(And((goal.conclusion, *goal.hypotheses)))
        taken = [variable, *(s.name for s in (*stated, *sequences(add(0, *sides))))]
        is_a_power = any(members.base for members in classes)
        self.spans = {members.span for members in classes if members.span.step}
        self.index = letters(["t"], taken)["t"] if is_a_power else variable
        self.u = letters(["u"], [*taken, self.index])["u"]
        self.lemmas = LemmaWords(
            stated, self.index, letters(["z"], [*taken, self.index])["z"], cite
        )

    def heading(self, step: Step, clause: Atom, claim: Formula) -> tuple[int, str]:
        """The place of a step's paragraph among the others, and its heading."""
        fact = step.facts
        if isinstance(fact, Growing) or (isinstance(fact, Congruent) and fact.modulus == 1):
            return 0, "The members"
        if isinstance(fact, Congruent):
            return 1, "The residue"
        if clause.relation != "|":
            return 3, "Factors"
        clauses = [x for x in atoms(claim) if x.relation == "|"]
        clauses = [x for x in clauses if not residue_class(x, fact.members.member)]
        several = len(clauses) > 1 and clause in clauses
        heading = f"Clause {clauses.index(clause) + 1}" if several else "The congruence"
        if not isinstance(fact, AtPrime | Periodic):
            return 2, heading
        prime = fact.prime if isinstance(fact, AtPrime) else Polynomial([fact.modulus])
        modulus = form(prime, self.variable)
        return 2, f"{heading} modulo ${modulus}$" if several else f"Modulo ${modulus}$"

    def told(self, step: Step) -> str:
        """Empty where there is nothing to say."""
        match fact := step.facts:
            case Growing():
                return self._growing(fact, atoms(step.goal.conclusion)[0].arguments[1])
            case Congruent(modulus=1) if not fact.holds:
                if fact.members.polynomial:
                    return "$n$ is not a whole number."
                never = "Its first terms in such a class show that it is never whole there."
                return self._recurrence(fact.members) + never
            case Congruent() if fact.modulus > 1:
                residue, modulus = expression(fact.residue), number(fact.modulus)
                here = rf"$n \equiv {residue} \pmod{{{modulus}}}$"
                return f"The members repeat modulo ${modulus}$, and here {here}."
            case Periodic():
                return _sign(fact.symbol) + self._periodic(fact)
            case AtPrime():
                assert fact.members.polynomial
                powers = Powers(fact.prime, fact.members.polynomial, "n", self.variable, self.cite)
                return _sign(fact.symbol) + powers.told(fact.outcomes, expression(fact.value))
            case AlongProgression():
                return _sign(fact.symbol) + self._progression(fact)
            case Consequence():
                return _sign(fact.symbol) + self._consequence(fact)
            case Counted():
                nature = "composite" if fact.is_composite else "prime"
                is_said = atom(nature, fact.members.member.term) in self.goal.hypotheses
                return f"{'By hypothesis' if is_said else 'As a product'}, $n$ is {nature}."
            case TwoFactors():
                return self._factors(fact)
            case CompositeIndex():
                return self._composite_index(fact)
        is_supposed = step.rule == "rewrite" and literal(step.goal.conclusion)
        return f"By hypothesis, {formula(step.goal.conclusion)}." if is_supposed else ""

    def _in_index(self, term: Term) -> str:
        return written(term, self.index)

    def _recurrence(self, members: MemberClass) -> str:
        t, text = name(self.index), ""
        if members.base:
            index = expression(power(members.base, self.variable))
            text = f"Put ${t} = {index}$, so that $n = {self._in_index(members.typed)}$. "
        if members.division:
            identity = self.lemmas.equation(members.division)
            text += f"By {identity}, $n = {self._in_index(members.term)}$. "
        lemma = next(lemma for lemma in members.used if lemma.kind == "recurrence")
        coefficients = [int(c) for c in lemma.recurrence.coefficients]
        law = f"a recurrence of order ${lemma.order}$ with integer coefficients"
        if len(f := polynomial(coefficients)) <= _SHORT and self.index != "x":
            law = f"the recurrence of the polynomial ${f}$"
        steps = f" in steps of ${number(lemma.span.step)}$" * (lemma.span.step > 1)
        return f"{text}As a sequence in ${t}${steps}, $n$ obeys {law}. "

    def _first_terms(self, members: MemberClass) -> tuple[str, str]:
        """Which terms show whether the members are whole, and where they show it."""
        order = next(lemma.order for lemma in members.used if lemma.kind == "recurrence")
        first = f"${order}$ terms" if order > 1 else "term"
        if len(self.spans) == 1 and members.indices.step == 1:
            start = f"${name(self.index)} = {number(members.indices.start)}$"
            return f"its first {first} from {start} on", "from there on"
        if len(self.spans) == 1 and not members.base:
            where = within_ranges({self.variable: Range.of(*members.span)})
            return f"its first {first} for {where}", "for all of those"
        steps = {span.step for span in self.spans}
        modulo = f" modulo ${number(*steps)}$" if len(steps) == 1 else ""
        classes = f"each class of ${name(self.variable)}${modulo} that has members"
        return f"its first {first} in {classes}", "on those classes"

    def _growing(self, fact: Growing, least: Term) -> str:
        if fact.lemma is None:
            return ""
        size = "positive" if least == 1 else f"at least ${expression(least)}$"
        terms, where = self._first_terms(fact.members)
        return (
            f"{self._recurrence(fact.members)}By {terms}, it is whole {where}. By "
            f"{growth(self.cite)} it is {size} and never falls."
        )

    def _periodic(self, fact: Periodic) -> str:
        modulus, period = number(fact.modulus), number(fact.period)
        return (
            f"The residues of ${expression(fact.value)}$ modulo ${modulus}$ have the period "
            f"${period}$ from "
            f"$n = {number(fact.start)}$ on. The members' residues modulo ${period}$ repeat, "
            f"and show that it is {'' if fact.holds else 'not '}$0$ here."
        )

    def _consequence(self, fact: Consequence) -> str:
        modulus, between = (self._in_index(tidy(x)) for x in (fact.modulus, fact.lemma.left))
        return (
            f"By the hypothesis, ${modulus}$ divides ${between}$. By "
            f"{self.lemmas.divisibility(fact.lemma)}, that divides ${expression(fact.value)}$."
        )

    def _position(self, position: Position) -> str:
        source, t = position.source, self.index
        unit, offset, m = form(source.unit, t), form(source.offset, t), form(position.m, t)
        if source.name == "prime":
            text = Powers(source.unit, VARIABLE, t, t, self.cite).told(source.outcomes, "n")
        elif source.lemma is None:
            text = rf"The recurrence of the members gives $n \equiv {offset} \pmod{{{unit}}}$."
        elif source.name == "given":
            less = expression(add("n", -source.offset.constant))
            multiple = less if source.scale == 1 else f"{number(source.scale)}({less})"
            is_constant = source.lemma.recurrence.coefficients == (1,)
            also = "" if is_constant else f" and {self.lemmas.divisibility(source.lemma)}"
            text = f"By the hypothesis{also}, ${unit}$ divides ${multiple}$."
        else:
            stride = f" in steps of ${number(source.stride)}$" * (source.stride > 1)
            text = (
                rf"We have $n \equiv {offset} \pmod{{{unit}}}$ at ${name(self.variable)} = "
                f"{source.base}$, and {self.lemmas.divisibility(source.lemma)} carries that on by "
                f"induction{stride}."
            )
        r = form(position.r, t)
        conclusion = rf"$n \equiv {r} \pmod{{{m}}}$"
        if position.fixed > 1:
            return (
                f"{text} With the residues of $n$ modulo ${number(position.fixed)}$, which "
                f"repeat, this gives {conclusion}."
            )
        return text if (r, m, source.scale) == (offset, unit, 1) else f"{text} So {conclusion}."

    def _terms(self, fact: AlongProgression, modulus: str) -> str:
        """The first terms of the progression, with the reason why the modulus divides each."""
        position, plain, others = fact.position, [], {}
        for j, lemma in enumerate(fact.multiples):
            term = f"{self.u}({form(position.r + position.m * j, self.index).replace(' ', '')})"
            quotient = lemma.recurrence
            if quotient.initial == (0,) or (quotient.coefficients == (1,) and modulus == "n"):
                plain.append(f"${term} = {expression(multiply(quotient.initial[0], 'n'))}$")
            else:
                others[f"${term}$"] = lemma
        said = [f"We have {listing(plain)}."] if plain else []
        if others:
            reason = self.lemmas.divisibility(*others.values())
            said.append(f"By {reason}, ${modulus}$ divides {listing(others)}.")
        return " ".join(said)

    def _progression(self, fact: AlongProgression) -> str:
        modulus = "n" if fact.modulus == fact.members.term else self._in_index(fact.modulus)
        value, remainder = expression(fact.value), self._in_index(tidy(fact.remainder))
        opening = f"{self._position(fact.position)} {self.lemmas.definitions(fact.remainder)}"
        is_smaller = f"is not $0$, and is smaller in size than ${modulus}$ by"
        if fact.lucas:
            first = self._in_index(tidy(substitute(fact.value, {"n": fact.position.r.term()})))
            reduced, (same,) = "That", fact.multiples
            if any(same.recurrence.initial):
                reason = self.lemmas.divisibility(same)
                reduced = f"By {reason} that is congruent to ${remainder}$, which"
            return (
                f"{opening}By {self.lemmas.divisibility(fact.lucas)} and {scalar(self.cite)}, "
                f"${value}$ is a unit times ${first}$ modulo ${modulus}$. {reduced} {is_smaller} "
                f"{growth(self.cite)}."
            )
        u = f"{self.u}(n) = {value}" + f" - ({remainder})" * (not fact.holds)
        text = (
            f"{opening}Put ${u}$. {self._terms(fact, modulus)} So ${modulus}$ divides "
            f"${self.u}(n)$, by {progression(self.cite)}."
        )
        return text if fact.holds else f"{text} But ${remainder}$ {is_smaller} {growth(self.cite)}."

    def _factors(self, fact: TwoFactors) -> str:
        multiple, bound = expression(multiply(fact.multiplier, "n")), number(fact.multiplier)
        is_plain = Algebra(unmetered()).are_equal(fact.identity.left, fact.identity.right)
        reason = "We have" if is_plain else f"By {self.lemmas.equation(fact.identity)},"
        text = (
            f"{reason} ${multiple} = {self._in_index(multiply(*fact.factors))}$. "
            f"Both factors are integers above ${bound}$, by {growth(self.cite)}. "
        )
        if fact.multiplier > 1:
            text += f"If $n$ were prime it would divide one, and the other would divide ${bound}$. "
        return f"{text}So $n$ is {'composite' if fact.holds else 'not prime'}."

    def _composite_index(self, fact: CompositeIndex) -> str:
        t, d = name(self.variable), letters(["d"], [self.variable])["d"]
        return (
            rf"As ${t}$ is composite, it has a proper divisor ${d} \ge {number(fact.start)}$. "
            f"The terms have order $2$ and begin with $0$, so, by {progression(self.cite)}, "
            f"${written(fact.members.term, d)}$ divides $n$. It lies strictly between $1$ and "
            f"$n$, by {growth(self.cite)}. So $n$ is composite."
        )
