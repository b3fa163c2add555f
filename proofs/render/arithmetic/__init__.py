"""Proofs at one prime in words: a table of numbered lines, and then the claims that it cites."""

from collections.abc import Callable
from dataclasses import dataclass
from string import ascii_uppercase

from proofs.kernel.steps import Step
from proofs.language.formulas import Atom, Formula, atoms
from proofs.language.ranges import as_range
from proofs.language.terms import Apply, Term, arguments, operation, walk
from proofs.render.arithmetic import pseudoprimes, theorems
from proofs.render.arithmetic.abbreviations import Abbreviations
from proofs.render.arithmetic.lines import DOT, Lines
from proofs.render.forms import Say
from proofs.render.mathematics import expression, listing, name
from proofs.render.parts import Cite, Part, Table, aimed, capital, opened
from proofs.render.premises import Tell

_PLAIN = {"hypothesis", "and", "bounds", "compute", "algebra"}  # as a side condition
_ALONE = {
    "hypothesis": "given",
    "bounds": "sizes",
    "compute": "computed",
    "table": "one period",
    "algebra": "algebra",
}


@dataclass
class Argument:
    """`tell` gives the argument for any other step. `told` has the side conditions so far."""

    tell: Tell
    say: Say
    cite: Cite
    brief: bool
    told: set[object]

    def of(self, step: Step) -> list[Part]:
        """For a step of this theory's rules, or one of "prime by prime" that ends with such."""
        if step.rule == "arithmetic":
            return self._deduction(step)
        if step.rule == "known" and step.facts.theorem in pseudoprimes.LEMMAS:
            return pseudoprimes.argument(step, self.tell, self.say, self.cite)
        if step.rule in ("known", "factors"):
            why = self._reason(step, {})
            claim = f"Here {self.say(step.goal.conclusion)}" + (f" ({why})." if why else ".")
            return [*self._side_conditions([step], (), self.say), ("", claim)]
        return self._prime_by_prime(step)

    def _prime_by_prime(self, step: Step) -> list[Part]:
        *listed, other = step.premises
        primes = [f"${expression(_prime_of(premise))}$" for premise in listed]
        q = f"${name(step.witness['other'])}$"
        opening = f"Let {q} be a prime" + (f" other than {listing(primes)}" if primes else "")
        parts = opened(
            f"{opening}. We show that {self.say(other.goal.conclusion)}.", self.tell(other)
        )
        for p, premise in zip(primes, listed, strict=True):
            if told := self.tell(premise):
                parts += opened(
                    f"At the prime {p} we show that {self.say(premise.goal.conclusion)}.", told
                )
        return parts

    def _deduction(self, step: Step) -> list[Part]:
        count = len(step.witness["facts"])
        facts, integers = step.premises[:count], step.premises[count:]
        lemmas = [fact for fact in facts if fact.rule not in (*_ALONE, "known", "factors")]
        earlier = sum(isinstance(x, Step) for x in self.told)
        labels = {lemma: f"Step {_label(earlier + k)}" for k, lemma in enumerate(lemmas)}
        self.told.update(lemmas)
        say = Abbreviations((x.goal.conclusion for x in (step, *facts)), self.say)
        parts = self._side_conditions([x for x in facts if x not in labels], integers, say)
        table = Lines(step, say, lambda fact: self._reason(fact, labels)).table
        parts = opened(say.definition, [*parts, *self._in_lines(table, say(step.goal.conclusion))])
        for lemma, label in labels.items():
            is_outlined = self.brief and self._is_elementary(lemma)
            proof = lemma.premises[0] if lemma.rule == "assume" else lemma
            told = [("", "Compare the valuations.")] if is_outlined else self.tell(proof)
            parts += opened(f"{capital(say(lemma.goal.conclusion))}.", told, label)
        return parts

    def _in_lines(self, table: Table, claim: str) -> list[Part]:
        """One line is a sentence. The dots are explained where they first stand."""
        if len(table.rows) == 1 and table.rows[0][1] == claim:
            return [("", f"That holds ({table.rows[0][2]}).")]
        has_dots = any(line.startswith(DOT) for _, line, _ in table.rows) and DOT not in self.told
        self.told.update([DOT] * has_dots)
        dots = " A dot marks the lines that rest on a further supposition." * has_dots
        return [("", f"We argue line by line.{dots}"), table]

    def _is_elementary(self, lemma: Step) -> bool:
        """Whether it is about products and gcds alone, and needs nothing of Lucas sequences."""
        steps = list(lemma.steps())
        is_local = any(step.rule == "prime by prime" for step in steps[:2])
        return is_local and not any(step.rule == "known" and step.facts.pair for step in steps)

    def _reason(self, fact: Step, labels: dict[Step, str]) -> str | None:
        """None for a fact that goes without saying."""
        formula = fact.goal.conclusion
        if fact in labels:
            return labels[fact]
        if fact.rule == "known":
            is_a_bound = fact.facts.theorem == "own prime" and atoms(formula)[0].relation == ">="
            return None if is_a_bound else theorems.reason(fact.facts, self.cite) or None
        if fact.rule == "factors":
            sides = atoms(formula)[0].arguments
            return "equal numbers" if {*map(operation, sides)} == {"valuation"} else "a product"
        match formula:
            case Atom("=", (Apply("valuation", (int(p), int(c))), _)) if c in (1, p):
                return None
        found = as_range(formula)
        is_a_bound = found and found[1].modulus == 1
        return (
            None if fact.rule == "hypothesis" and is_a_bound else _ALONE.get(fact.rule, "algebra")
        )

    def _side_conditions(
        self, facts: list[Step], others: tuple[Step, ...], say: Callable[[Formula], str]
    ) -> list[Part]:
        """Those that are not plain, such as that a term is not 0. A screen only states them."""
        found: list[Step] = []
        waiting = [*(premise for fact in facts for premise in fact.premises), *others]
        for step in waiting:
            if step.rule in ("and", "known") and not (step.rule == "known" and step.facts.pair):
                waiting += step.premises
            elif step.rule not in _PLAIN and step.goal.conclusion not in self.told:
                self.told.add(step.goal.conclusion)
                found += [step] * (not _is_evident(step))
        claims = [say(step.goal.conclusion) for step in found]
        if self.brief:
            return [("", f"We use that {listing(claims)}.")] if found else []
        parts: list[Part] = []
        for step, claim in zip(found, claims, strict=True):
            parts += aimed(claim, self.tell(step), "We shall use that")
        return parts


def _label(k: int) -> str:
    """A, B, ..., Z, A1, B1, ...."""
    return f"{ascii_uppercase[k % 26]}{k // 26 or ''}"


def _prime_of(step: Step) -> Term:
    return arguments(atoms(step.goal.conclusion)[0].arguments[0])[0]


def _is_evident(step: Step) -> bool:
    """Whether it follows from bounds and linear arithmetic, perhaps for a general index."""
    return all(
        below.rule in (*_PLAIN, "instance", "arithmetic", "known") for below in step.steps()
    ) and not any(operation(part) == "/" for part in walk(step.goal.conclusion))
