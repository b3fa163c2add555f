"""What one rule found about one class, as a paragraph."""

from proofs.classical.cases import Finding
from proofs.classical.composite import CompositeIndex, Counted, Factors
from proofs.classical.cover import Leaf
from proofs.classical.hypotheses import Consequence
from proofs.classical.lemmas import Lemma
from proofs.classical.periods import Congruent, Periodic
from proofs.classical.polynomials import VARIABLE, Polynomial, as_polynomial
from proofs.classical.positions import Position
from proofs.classical.products import AtPrime
from proofs.classical.progression import Progression
from proofs.classical.results import Established
from proofs.classical.spans import substitute
from proofs.congruences.conditions import symbol_of, with_symbol
from proofs.identities import Expression
from proofs.printing import letters
from proofs.render.classical import lemmas
from proofs.render.classical.fermat import Powers, form
from proofs.render.classical.statements import tidy, written
from proofs.render.lemmas import Cite
from proofs.render.mathematics import expression, listing, name, number


class Findings:
    def __init__(self, result: Established, cite: Cite) -> None:
        self.result, self.statement, self.cite = result, result.statement, cite
        self.family, self.letter = result.statement.family, result.statement.letter
        taken = [self.letter, *dict(result.sequences)]
        self.index = letters(["t"], taken)["t"] if self.family.base else self.letter
        self.u = letters(["u"], [*taken, self.index])["u"]

    def heading(self, finding: Finding) -> str:
        several = len(self.statement.question.clauses) > 1 and len(finding.goal) > 1
        clause = f"clause {int(finding.goal[1]) + 1}" if several else "the congruence"
        if isinstance(finding, AtPrime | Periodic):
            modulus = (
                finding.prime if isinstance(finding, AtPrime) else Polynomial([finding.modulus])
            )
            opening = f"{clause.capitalize()} modulo" if several else "Modulo"
            return f"{opening} ${form(modulus, self.letter)}$"
        names = {"whole": "The members", "residue": "The residue", "nature": "Factors"}
        return names.get(str(finding.goal[0]), clause.capitalize())

    def told(self, finding: Finding, leaf: Leaf) -> str:
        """Empty where there is nothing to say."""
        match finding:
            case Congruent(goal=("whole",)):
                return self._whole(finding, leaf)
            case Congruent():
                residue, step = expression(finding.residue), number(finding.modulus)
                return rf"The members repeat modulo ${step}$, and here $n \equiv {residue}$."
            case Periodic():
                return self._periodic(finding)
            case AtPrime():
                return self._at_prime(finding)
            case Progression():
                return self._progression(finding, leaf)
            case Consequence():
                return self._consequence(finding)
            case Counted():
                nature = "composite" if finding.composite else "prime"
                said = self.family.formula in self.family.composites + self.family.primes
                return f"{'By hypothesis' if said else 'As a product'}, $n$ is {nature}."
            case Factors():
                return self._factors(finding)
        assert isinstance(finding, CompositeIndex)
        return self._composite_index(finding)

    def _in_index(self, tree: Expression) -> str:
        return written(tree, self.index)

    def _identity(self, lemma: Lemma) -> str:
        return lemmas.equation(lemma, self.index, self.result, self.cite)

    def _divides(self, *proved: Lemma) -> str:
        return lemmas.divisibility(proved, self.index, self.result, self.cite)

    def _value(self, finding: Periodic | AtPrime | Progression | Consequence) -> tuple[str, str]:
        """A sentence on the clause's Kronecker symbol, if it has one; and the clause's value."""
        value = self.statement.question.clauses[int(finding.goal[1])].value
        if finding.sign is None:
            return "", expression(value)
        d = symbol_of(value)
        said = (
            f"The residues of $n$ show that ${expression(('kronecker', d, 'n'))} = "
            f"{finding.sign}$. "
        )
        return said, expression(with_symbol(value, finding.sign))

    def _whole(self, finding: Congruent, leaf: Leaf) -> str:
        if not finding.lemmas:
            return "" if finding.holds else "$n$ is not a whole number."
        t, text = name(self.index), ""
        if self.family.base:
            power = expression(("^", self.family.base, self.letter))
            text = f"Put ${t} = {power}$, so that $n = {self._in_index(self.family.term)}$. "
        if leaf.lemmas:
            text += f"By {self._identity(leaf.lemmas[-1])}, $n = {self._in_index(leaf.term)}$. "
        first = finding.lemmas[0]
        text += (
            f"As a sequence in ${t}$, $n$ obeys a recurrence of order ${first.order}$ with integer "
            "coefficients. Its first terms show that it is "
        )
        if not finding.holds:
            return f"{text}never a whole number here."
        return (
            f"{text}whole, and by {lemmas.growth(self.cite)} that it is positive and never falls."
        )

    def _periodic(self, finding: Periodic) -> str:
        symbol, value = self._value(finding)
        modulus, period = number(finding.modulus), number(finding.period)
        return (
            f"{symbol}Modulo ${modulus}$, ${value}$ has the period ${period}$ from "
            f"$n = {number(finding.start)}$ on. The members' residues modulo ${period}$ repeat, "
            f"and show that it is {'' if finding.holds else 'not '}$0$ here."
        )

    def _at_prime(self, finding: AtPrime) -> str:
        symbol, value = self._value(finding)
        n = as_polynomial(self.family.formula)
        assert n
        return symbol + Powers(finding.prime, n, "n", self.letter, self.cite).told(
            finding.outcomes, value
        )

    def _consequence(self, finding: Consequence) -> str:
        (symbol, value), lemma = self._value(finding), finding.lemmas[-1]
        modulus, between = (self._in_index(tidy(x)) for x in (finding.modulus, lemma.left))
        return (
            f"{symbol}By the hypothesis, ${modulus}$ divides ${between}$. By "
            f"{self._divides(lemma)}, that divides ${value}$."
        )

    def _position(self, position: Position) -> str:
        source, t = position.source, self.index
        unit, offset, m = form(source.unit, t), form(source.offset, t), form(position.m, t)
        if source.name == "prime":
            text = Powers(source.unit, VARIABLE, t, t, self.cite).told(source.outcomes, "n")
        elif source.name == "value":
            text = rf"The recurrence of the members gives $n \equiv {offset} \pmod{{{unit}}}$."
        else:
            assert source.lemma
            less = expression(("+", "n", (source.offset * -1).constant))
            if source.name == "given":
                multiple = less if source.scale == 1 else f"{number(source.scale)}({less})"
                plain = source.lemma.recurrence.coefficients == (1,)  # the quotient is constant
                also = "" if plain else f" and {self._divides(source.lemma)}"
                text = f"By the hypothesis{also}, ${unit}$ divides ${multiple}$."
            else:
                stride = f" in steps of ${source.stride}$" * (source.stride > 1)
                text = (
                    rf"We have $n \equiv {offset} \pmod{{{unit}}}$ at ${name(self.letter)} = "
                    f"{source.base}$, and {self._divides(source.lemma)} carries that on by "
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

    def _terms(self, finding: Progression, modulus: str) -> str:
        """The first terms of the progression, with the reason why the modulus divides each."""
        proved = {x.right: x for x in finding.lemmas if x.left == finding.modulus}
        position, plain, others = finding.position, [], {}
        for j, multiple in enumerate(finding.multiples):
            term = f"{self.u}({form(position.r + position.m * j, self.index).replace(' ', '')})"
            quotient = proved[multiple].recurrence
            if quotient.initial == (0,) or (quotient.coefficients == (1,) and modulus == "n"):
                plain.append(f"${term} = {expression(('*', quotient.initial[0], 'n'))}$")
            else:
                others[f"${term}$"] = proved[multiple]
        said = [f"We have {listing(plain)}."] if plain else []
        if others:
            said.append(
                f"By {self._divides(*others.values())}, ${modulus}$ divides {listing(others)}."
            )
        return " ".join(said)

    def _progression(self, finding: Progression, leaf: Leaf) -> str:
        symbol, value = self._value(finding)
        modulus = "n" if finding.modulus == leaf.term else self._in_index(finding.modulus)
        remainder = self._in_index(tidy(finding.remainder))
        u = f"{self.u}(n) = {value}"
        if not finding.holds:
            u = f"{self.u}(n) = {value} - ({remainder})"
        opening = (
            f"{symbol}{self._position(finding.position)} "
            f"{lemmas.definitions(self.result, finding.remainder)}"
        )
        if finding.lucas:
            return opening + self._scalar(finding, value, modulus)
        text = (
            f"{opening}Put ${u}$. {self._terms(finding, modulus)} So ${modulus}$ divides "
            f"${self.u}(n)$, by {lemmas.progression(self.cite)}."
        )
        if finding.holds:
            return text
        return (
            f"{text} But ${remainder}$ is not $0$, and is smaller in size than ${modulus}$ by "
            f"{lemmas.growth(self.cite)}."
        )

    def _scalar(self, finding: Progression, value: str, modulus: str) -> str:
        proved = {x.right: x for x in finding.lemmas if x.left == finding.modulus}
        first = self._in_index(tidy(substitute(finding.value, {"n": finding.position.r.tree})))
        remainder, same = self._in_index(tidy(finding.remainder)), proved[finding.multiples[0]]
        reduced = "That"
        if any(same.recurrence.initial):
            reduced = f"By {self._divides(same)} that is congruent to ${remainder}$, which"
        return (
            f"By {self._divides(proved[finding.lucas])} and "
            f"{lemmas.scalar(self.cite)}, ${value}$ is a unit times ${first}$ modulo ${modulus}$. "
            f"{reduced} is not $0$, and is smaller in size than ${modulus}$ by "
            f"{lemmas.growth(self.cite)}."
        )

    def _factors(self, finding: Factors) -> str:
        multiple, bound = expression(("*", finding.multiplier, "n")), number(finding.multiplier)
        product = self._in_index(("*", *finding.factors))
        text = (
            f"By {self._identity(finding.lemmas[0])}, "
            f"${multiple} = {product}$. Both factors are integers above ${bound}$, by "
            f"{lemmas.growth(self.cite)}. "
        )
        if finding.multiplier > 1:
            text += f"If $n$ were prime it would divide one, and the other would divide ${bound}$. "
        return f"{text}So $n$ is composite."

    def _composite_index(self, finding: CompositeIndex) -> str:
        t, d = name(self.letter), letters(["d"], [self.letter])["d"]
        return (
            rf"As ${t}$ is composite, it has a proper divisor ${d} \ge {number(finding.start)}$. "
            f"The terms have order $2$ and begin with $0$, so by {lemmas.progression(self.cite)} "
            f"${written(self.family.term, d)}$ divides $n$. It lies strictly between $1$ and "
            f"$n$, by {lemmas.growth(self.cite)}. So $n$ is composite."
        )
