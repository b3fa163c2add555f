"""Expressions, by recursive descent.

    value    = sum ["mod" product]
    sum      = product {("+" | "-") product}
    product  = signed {["*" | "/" | "%"] signed}
    signed   = {"+" | "-"} atom ["!"] ["^" signed]
    atom     = number | name | name "(" value {"," value} ")" | name "_" script | "(" value ")"
             | "v_" script "(" value ")" | a sum over a range | "..."

What people read in two ways, such as 1/2x, is refused.
"""

from collections.abc import Collection

from flint import fmpz

from cfinite.grammar import sums, tree
from cfinite.grammar.calls import call
from cfinite.grammar.cursor import Cursor, two_ways
from cfinite.grammar.scripts import Scripts
from cfinite.grammar.tokens import Token
from cfinite.grammar.tree import Node, Place
from cfinite.notes import understood

MAX_NESTING = 64
MAX_DIGITS = 100_000

CLOSERS = {"(": ")", "{": "}", "[": "]", "⌊": "⌋", "⌈": "⌉"}
_FACTORS = ("number", "name", "frac", "binom", "sqrt", "sum", "(", "{", "⌊", "⌈")
_PRIMES = (tree.Name("p"), tree.Name("q"))


def _number(token: Token) -> Node:
    mantissa, _, exponent = token.text.replace("_", "").lower().partition("e")
    units, _, decimals = mantissa.partition(".")
    if len(exponent) > 9 or len(mantissa) + int(exponent or 0) > MAX_DIGITS:
        raise token.place.error(f"a number has at most {MAX_DIGITS:,} digits")
    top, bottom = int(fmpz(units + decimals)) * 10 ** int(exponent or 0), 10 ** len(decimals)
    if top % bottom == 0:
        return tree.Number(top // bottom, place=token.place)
    return _quotient(tree.Number(top, place=token.place), tree.Number(bottom, place=token.place))


def _quotient(top: Node, bottom: Node) -> Node:
    factors = top, tree.Reciprocal(bottom, place=bottom.place)
    return tree.Product(factors, place=top.place.to(bottom.place))


class Arithmetic(Cursor):
    def __init__(self, tokens: list[Token], variables: Collection[str]) -> None:
        super().__init__(tokens)
        self.variables, self.depth = variables, 0
        self.scripts = Scripts(self, variables)

    def value(self) -> Node:
        node = self.sum()
        return self.remainder(node) if self.accept("mod") else node

    def remainder(self, node: Node) -> tree.Call:
        """What follows the word mod."""
        modulus = self.product()
        if self.peek() in ("+", "-"):
            m, sign = modulus.place, self.peek()
            raise two_ways(self.here, f"(... mod {m}) {sign} ...", f"... mod ({m} {sign} ...)")
        return tree.Call("mod", (node, modulus), place=self.since(node.place))

    def sum(self) -> Node:
        start, terms = self.here, [self.product()]
        while self.peek() in ("+", "-"):
            sign, term = self.take(), self.product()
            terms.append(term if sign.kind == "+" else tree.Negative(term, place=term.place))
        return terms[0] if len(terms) == 1 else tree.Sum(tuple(terms), place=self.since(start))

    def product(self) -> Node:
        before, start, node = self.peek(-1), self.here, self.factors()
        if not self.accept("%"):
            return node
        modulus = self.signed()
        if isinstance(node, tree.Number) and before in ("+", "-"):
            end = self.since(start)
            raise two_ways(end, f"(... {before} {node.place}) % {modulus.place}", f"({end})")
        if self.peek() in ("*", "/", "%") or self.sees_factor():
            m = modulus.place
            raise two_ways(self.here, f"(... % {m})*...", f"... % ({m}*...)")
        return tree.Call("mod", (node, modulus), place=self.since(start))

    def sees_factor(self) -> bool:
        return self.peek() in _FACTORS and not self.sees("(", "mod")

    def factors(self) -> Node:
        start, factors = self.here, [self.signed()]
        while True:
            if self.accept("*"):
                factors.append(self.signed())
            elif self.accept("/"):
                divisor = self.signed()
                factors.append(tree.Reciprocal(divisor, place=divisor.place))
            elif self.sees_factor():
                self.check_juxtaposed(factors[-1])
                factors.append(self.signed())
            elif len(factors) == 1:
                return factors[0]
            else:
                return tree.Product(tuple(factors), place=self.since(start))

    def check_juxtaposed(self, before: Node) -> None:
        """A number multiplies without a sign only as a base, as in 2^i 3^j."""
        if isinstance(before, tree.Reciprocal):
            raise self.here.error("is this above or below the line? Write a/(b*c) or a/b*c")
        if self.peek() != "number":
            return
        digits = self.token().text
        if digits.startswith("."):
            raise self.here.error("a product is written with *, and a decimal as 0.5")
        is_thousands = isinstance(before, tree.Number) and len(digits) == 3
        if self.peek(1) != "^" or is_thousands:
            raise self.unexpected("an operator or a comma")

    def signed(self) -> Node:
        start, negative = self.here, False
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise start.error(f"brackets and powers nest at most {MAX_NESTING} deep")
        while self.peek() in ("+", "-"):
            negative ^= self.take().kind == "-"
        first, node = self.token(), self.atom()
        if self.sees("!") and not self.is_tight and self.peek(1) in ("|", "≡"):
            raise self.here.error("is this a factorial? For `not`, write ∤ or does not divide")
        if self.accept("!"):
            node = tree.Call("factorial", (node,), place=self.since(first.place))
        if self.accept("^"):
            if first.kind == "number" and "." in first.text:
                understood(f"{first.text[:40]} is a decimal; a product is written with *")
            exponent = self.signed()
            self.scripts.check_exponent(node, first.place)
            node = tree.Power(node, exponent, place=self.since(first.place))
        self.depth -= 1
        return tree.Negative(node, place=self.since(start)) if negative else node

    def atom(self) -> Node:
        start, kind = self.here, self.peek()
        if kind == "number":
            return _number(self.take())
        if sums.begins(self):
            return sums.summation(self)
        if kind == "name":
            return self.named()
        if self.accept("..."):
            return tree.Dots(place=start)
        if self.accept("frac"):
            return _quotient(self.braced(), self.braced())
        if self.accept("binom"):
            return call("binomial", (self.braced(), self.braced()), self.since(start))
        if self.accept("sqrt"):
            root = _number(self.take()) if self.peek() == "number" else self.braced()
            return call("sqrt", (root,), self.since(start))
        if kind not in CLOSERS:
            raise self.unexpected("a number, a name or a bracket")
        is_an_exponent, items = self.peek(-1) == "^", self.bracketed()
        if kind == "{" and not is_an_exponent and self._may_be_fractional_part(items[0], start):
            raise two_ways(self.since(start), "x - floor(x)", "round brackets")
        if kind in "⌊⌈":
            return call("floor" if kind == "⌊" else "ceiling", items, self.since(start))
        if len(items) > 1 or kind == "[":  # [n/2] may mean a floor, so it is no mere bracket
            return tree.Row(items, place=self.since(start))
        return items[0]

    def _may_be_fractional_part(self, inner: Node, brace: Place) -> bool:
        """{n/2}, unless the braces are those of TeX or hold the base of a power."""
        parts = inner.factors if isinstance(inner, tree.Product) else ()
        is_shown = str(brace) != "{" or not {"\\", "$"} & set(brace.text)
        return is_shown and self.peek() != "^" and tree.Reciprocal in map(type, parts)

    def named(self) -> Node:
        token = self.take()
        name, is_variable = token.text, token.text[0] in self.variables
        is_variable &= len(name) == 1 or (name[1:].isdigit() and len(name) <= 4)
        if not is_variable and self.sees_power_then_index():
            self.take()
            exponent = self.script()
            return tree.Power(self.term(token), exponent, place=self.since(token.place))
        is_called = self.peek() in ("(", "[") and not is_variable and not self.sees("(", "mod")
        if is_called or self.peek() == "_":
            return self.term(token, is_variable)
        return tree.Name(name, place=token.place)

    def sees_power_then_index(self) -> bool:
        """F^2_n or F^2(n)."""
        width = 4 if self.peek(1) == "{" and self.peek(3) == "}" else 2
        exponent = self.token(width // 2)
        is_count = exponent.kind == "number" and exponent.text not in ("0", "1")
        indexed = self.peek(width) == "_" or (self.peek(width) == "(" and is_count)
        return self.peek() == "^" and exponent.kind in ("number", "name") and indexed

    def term(self, token: Token, is_variable: bool = False) -> Node:
        """What a name becomes with the index that follows it."""
        name, start = token.text, token.place
        if not self.accept("_"):
            return call(name, self.bracketed(), self.since(start))
        is_bare, index = self.peek() in ("name", "number"), self.script()
        if (
            name == "v"
            and self.peek() == "("
            and (isinstance(index, tree.Number) or index in _PRIMES)
        ):
            return tree.Valuation(index, self.braced(), place=self.since(start))
        if is_variable and isinstance(index, tree.Number) and index.value < 1000:
            return tree.Name(f"{name}{index.value}", place=self.since(start))
        if is_bare:
            self.scripts.check_subscript(token)
        return call(name, (index,), self.since(start))

    def script(self) -> Node:
        if self.peek() == "name":
            token = self.take()
            return tree.Name(token.text, place=token.place)
        return _number(self.take()) if self.peek() == "number" else self.braced()

    def braced(self) -> Node:
        if self.peek() not in ("{", "("):
            raise self.unexpected("'{'")
        first, *rest = self.bracketed()
        if rest:
            raise rest[0].error("expected one expression")
        return first

    def bracketed(self) -> tuple[Node, ...]:
        start, closer = self.here, CLOSERS[self.take().kind]
        items = [self.value()]
        if self.accept("choose"):
            items = [call("binomial", (items[0], self.sum()), self.since(start))]
        elif closer == "}" and self.accept("over"):
            items = [_quotient(items[0], self.sum())]
        if self.peek() == "|" and closer == ")":
            raise self.here.error("expected ')'; a Kronecker symbol is written kronecker(5, n)")
        while self.accept(","):
            items.append(self.value())
        self.expect(closer)
        return tuple(items)
