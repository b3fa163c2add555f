"""The law for each power and each term of a sequence, chosen as the rule comes to it."""

from collections.abc import Iterator
from fractions import Fraction

from cfinite.tactics.every_prime import minton
from cfinite.tactics.every_prime.conditions import Conditions, Whether
from cfinite.tactics.every_prime.indices import Indices, Split
from cfinite.tactics.every_prime.moduli import Modulus
from cfinite.tactics.every_prime.symbols import factored, given_sign
from cfinite.tactics.factorisations import over_one_denominator, product, tidy, written
from cfinite.tactics.letters import Letters
from proofs.building import ALGEBRA
from proofs.fileformat import Json, Rejected
from proofs.language.formulas import Atom, at_least, divides, equal, whole
from proofs.language.terms import (
    Apply,
    Call,
    ParametricCall,
    Term,
    add,
    factors,
    multiply,
    power,
    subtract,
    term_of,
    transform,
    variables,
)
from proofs.rules.every_prime.laws import gauss, lucas_sequences
from proofs.rules.every_prime.reduction import Reduction
from proofs.rules.every_prime.residues import Residues
from proofs.rules.polynomials import Algebra, as_number

_MOST_LAWS = 60


class Choice(Reduction):
    """A reduction that finds its laws. It raises what `Conditions` raises."""

    def __init__(self, modulus: Modulus, conditions: Conditions) -> None:
        witness: Json = {"prime": modulus.prime, "exponent": modulus.exponent, "laws": []}
        super().__init__(conditions.goal, witness, conditions.search)
        self.conditions, self.indices = conditions, Indices(modulus, conditions)
        self.algebra = Algebra(conditions.search.work)
        self.letters = Letters(self.goal)
        self.spare = self.letters.fresh("stuvw")

    def witness(self) -> Json:
        found: Json = {"prime": self.prime, "laws": [law.witness for law in self.used]}
        found |= {"exponent": self.exponent} if self.exponent != 1 else {}
        return found | ({"units": list(self.units)} if self.units else {})

    def law_for(self, term: Term) -> Json | None:
        if len(self.used) >= _MOST_LAWS or any(law.term == term for law in self.used):
            return None
        match term:
            case _ if (term, 1) == (self.prime, self.exponent):
                found: Json | None = {"law": "multiple"}
            case _ if minton.needs_a_recurrence(term):
                found = minton.as_a_recurrence(term, self.spare, self.conditions)
            case Apply("^", (base, exponent)):
                found = self._of_a_power(base, exponent)
            case Call() | ParametricCall():
                found = self._of_a_term(term)
            case Apply("kronecker", _) if (sign := given_sign(term, self.goal)) is not None:
                found = {"law": "equal", "value": sign}
            case Apply("kronecker", (top, bottom)) if bottom == self.prime:
                found = factored(top, bottom, self.conditions)
            case _:
                found = None
        return found and {"term": term, **found}

    def written(self, residue: Term, witness: Json) -> Term:
        if witness["law"] == "equal":
            return residue
        simple = transform(residue, self._simplified)
        if witness["law"] == "lucas":
            f = self.algebra.polynomial(simple)
            simple = (over_one_denominator if as_number(f) is None else written)(f, self.algebra)
        witness |= {"as": simple} if simple != residue else {}
        return simple

    def _simplified(self, part: Term) -> Term | None:
        """With its indices multiplied out, and with no exponent 0 or 1 and no factor 1."""
        match part:
            case Call(u, index) | ParametricCall(u, index):
                return term_of(u, tidy(index, self.algebra))
            case Apply("^", (base, exponent)):
                e = tidy(exponent, self.algebra)
                return 1 if e == 0 else base if e == 1 else power(base, e)
            case Apply("*"):
                return product([transform(x, self._simplified) for x in factors(part)])
        return None

    def _of_a_power(self, base: Term, exponent: Term) -> Json | None:
        conditions = self.conditions
        is_a_multiple = base == self.prime or self.goal.gives(divides(self.prime, base))
        if is_a_multiple and conditions.evident(at_least(exponent, self.exponent)):
            return {"law": "multiple"}
        match base:
            case Apply("^", (root, inner)) if variables(inner):
                value = power(root, tidy(multiply(inner, exponent), self.algebra))
                conditions.known[equal(power(base, exponent), value)] = ALGEBRA
                return {"law": "equal", "value": value}
        if variables(exponent) and conditions.is_whole(base):
            for law, split in self._laws_of_powers(base, exponent):
                return {"law": law, **split.witness}
            for split in self.indices.in_lower_powers(exponent) if self.exponent != 1 else ():
                for other in self._congruent_bases(base):
                    return {"law": "lifting", "base": other, **split.witness}
        if not conditions.is_natural(exponent):
            self._make_unit(base)
        return None

    def _congruent_bases(self, base: Term) -> Iterator[Term]:
        """A hypothesis P | H is solved for the first of its variables, if that is the base."""
        for hypothesis in self.goal.hypotheses:
            match hypothesis:
                case Atom("|", (modulus, h)) if modulus == self.prime and variables(h):
                    for solved in (subtract(base, h), add(base, h)) * (base == min(variables(h))):
                        if base not in variables(other := tidy(solved, self.algebra)):
                            yield other

    def _laws_of_powers(self, base: Term, exponent: Term) -> Iterator[tuple[str, Split]]:
        """Those that ask least of the base come first."""
        indices, is_natural = self.indices, self.conditions.is_natural

        def is_late(term: Term) -> bool:
            return bool(self.conditions.evident(at_least(term, self.exponent)))

        in_powers = indices.in_powers(exponent)
        for split in in_powers:
            if is_natural(split.multiple) and is_natural(split.rest):
                yield "gauss", split
        for split in (
            *indices.in_totients(exponent, Fraction(1)),
            *indices.by_hypotheses(exponent),
        ):
            are_late = is_late(split.rest) and (is_late(exponent) or is_natural(split.multiple))
            if are_late or self._make_unit(base):
                yield "fermat", split
        for split in indices.in_totients(exponent, Fraction(1, 2)) if variables(self.prime) else ():
            if is_natural(split.multiple) and (is_natural(split.rest) or self._make_unit(base)):
                yield "euler", split
        if in_powers and self._make_unit(base):
            yield "gauss", in_powers[0]

    def _make_unit(self, term: Term) -> bool:
        """Whether the prime may be taken not to divide a term."""
        is_divided = divides(self.prime, term)
        if term in self.units:
            return True
        if term in (0, self.prime) or self.goal.gives(is_divided):
            return False
        if not is_divided.variables and self.context.evaluator.holds(is_divided, {}):
            return False
        if variables(term) and not self.conditions.unit(self.prime, term):
            raise Whether(is_divided)
        self.needs_unit(term)
        return True

    def _of_a_term(self, call: Call | ParametricCall) -> Json | None:
        u, conditions = call.sequence, self.conditions
        if not variables(call.index):
            return None
        splits = sorted(self.indices.in_powers(call.index), key=lambda split: split.rest != 0)
        for split in splits[:1]:
            if self._is_for_gauss(call, split):
                return {"law": "gauss", **split.witness}
            is_short = len(u.coefficients) == len(u.initial) == 2
            if is_short and self.prime != 2 and conditions.is_natural(split.multiple):
                letters = [self.letters.named(x).name for x in lucas_sequences(u, ["U", "V"])]
                return {"law": "lucas", **split.witness, "letters": letters}
            shift = split.rest if isinstance(split.rest, int) else 0
            found = isinstance(call, Call) and minton.in_parts(call, shift, self.spare, conditions)
            if found:
                return found
        if u.coefficients and not conditions.evident(whole(call)):
            self._make_unit(u.coefficients[-1])
        return None

    def _is_for_gauss(self, call: Call | ParametricCall, split: Split) -> bool:
        trial = Residues(self.goal, self.prime, self.exponent, (), self.context)
        try:
            gauss(trial, call, split.witness)
        except Rejected:
            return False
        return True
