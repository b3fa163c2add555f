"""Tokens to trees, by recursive descent.

    text     = clause {"," clause}, perhaps in braces
    clause   = sum {comparison sum} ["mod" product]  |  sum "even"  |  "odd" sum
    sum      = product {("+" | "-") product}
    product  = signed {["*" | "/"] signed}
    signed   = {"+" | "-"} atom ["^" signed]
    atom     = number | name | name "(" sum {"," sum} ")" | name "_" atom | "(" sum ")" | "..."

What people read in two ways, such as 1/2x, is refused.
"""

from dataclasses import replace
from string import ascii_letters

from flint import fmpz

from cfinite.errors import InputError
from cfinite.grammar import tree
from cfinite.grammar.tokens import Token, tokenize
from cfinite.grammar.tree import Node, Place

MAX_LENGTH = 300_000
MAX_NESTING = 64
MAX_DIGITS = 100_000
LETTERS = ascii_letters

_CLOSERS = {"(": ")", "{": "}", "[": "]", "⌊": "⌋", "⌈": "⌉"}
_COMPARISONS = ("=", "≡", "!=", "<", "<=", ">", ">=", "|")
_PARITIES = ("even", "odd")
_FACTORS = ("number", "name", "frac", "(", "{", "⌊", "⌈")


def parse_clauses(text: str | Place, variables: str = "n", divides: bool = False) -> list[Node]:
    """The clauses of a text, each an expression or a Relation.

    The letters in `variables` multiply what follows them, as in x(1+x); any other name before a
    bracket is a Call. A bar means "such that", or with `divides` what that says.

    >>> power, bound = parse_clauses(r"\\{3^{4+12i} \\mid i \\geq 0\\}", LETTERS)
    >>> bound
    Relation(sides=(Name(name='i'), Number(value=0)), operators=('>=',), modulus=None)
    """
    place = whole(text)
    tokens = tokenize(place, variables)
    if not divides:
        tokens = [replace(t, kind=",") if t.kind == "|" else t for t in tokens]
    clauses = _Parser(_without_braces(tokens), variables).clauses()
    if not clauses:
        raise InputError("there is nothing to read")
    return clauses


def parse_expression(text: str | Place, variables: str = "n") -> Node:
    """A text that is one expression."""
    first, *rest = parse_clauses(text, variables)
    if rest or isinstance(first, tree.Relation):
        raise (rest[0] if rest else first).error("expected one expression")
    return first


def whole(text: str | Place) -> Place:
    """All of a text, if it is short enough to parse."""
    if isinstance(text, Place):
        return text
    if not isinstance(text, str):
        raise InputError(f"expected text, not {type(text).__name__}")
    if len(text) > MAX_LENGTH:
        raise InputError(f"a formula has at most {MAX_LENGTH:,} characters, not {len(text):,}")
    return Place(text, 0, len(text))


def _without_braces(tokens: list[Token]) -> list[Token]:
    """Drop the braces of set notation: a first brace that only the last token closes."""
    last = len(tokens) - 2
    while last > 0 and tokens[last].kind == ",":
        last -= 1
    depth = 0
    for i, token in enumerate(tokens):
        depth += (token.kind == "{") - (token.kind == "}")
        if depth <= 0:
            return [*tokens[1:i], tokens[-1]] if 0 < i == last else tokens
    return tokens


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


class _Parser:
    def __init__(self, tokens: list[Token], variables: str) -> None:
        self.tokens, self.variables = tokens, variables
        self.position = self.depth = 0

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[min(self.position + ahead, len(self.tokens) - 1)].kind

    @property
    def here(self) -> Place:
        return self.tokens[self.position].place

    def take(self) -> Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def accept(self, kind: str) -> bool:
        found = self.peek() == kind
        self.position += found
        return found

    def since(self, start: Place) -> Place:
        return start.to(self.tokens[self.position - 1].place)

    def unexpected(self, wanted: str) -> InputError:
        found = "the end" if self.peek() == "end" else repr(str(self.here)[:20])
        return self.here.error(f"expected {wanted}, found {found}")

    def clauses(self) -> list[Node]:
        found = []
        while self.peek() != "end":
            if not self.accept(","):
                found.append(self.clause())
                if self.peek() not in (",", "end"):
                    raise self.unexpected("an operator or a comma")
        return found

    def clause(self) -> Node:
        start = self.here
        parity = self.take().kind if self.peek() in _PARITIES else None
        sides, operators = [self.sum()], []
        if parity or self.peek() in _PARITIES:
            if parity and self.peek() in _COMPARISONS and self.peek(-1) == "name":
                self.position -= 2  # "even n >= 2" is two clauses, and both need the name
                self.tokens[self.position] = replace(self.tokens[self.position], kind=",")
            residue = tree.Number(_PARITIES.index(parity or self.take().kind), place=start)
            two = tree.Number(2, place=start)
            return tree.Relation((sides[0], residue), ("=",), two, place=start.to(sides[0].place))
        while self.peek() in _COMPARISONS:
            operators.append(self.take().kind)
            sides.append(self.sum())
        if not operators:
            return sides[0]
        modulus = self.modulus()
        if "≡" in operators and modulus is None:
            raise self.unexpected("(mod m)")
        plain = tuple(operator.replace("≡", "=") for operator in operators)
        return tree.Relation(tuple(sides), plain, modulus, place=self.since(start))

    def modulus(self) -> Node | None:
        if self.accept("mod"):
            return self.product()
        if (self.peek(), self.peek(1)) != ("(", "mod"):
            return None
        self.position += 2
        modulus = self.sum()
        if not self.accept(")"):
            raise self.unexpected("')'")
        return modulus

    def sum(self) -> Node:
        start, terms = self.here, [self.product()]
        while self.peek() in ("+", "-"):
            sign, term = self.take(), self.product()
            terms.append(term if sign.kind == "+" else tree.Negative(term, place=term.place))
        return terms[0] if len(terms) == 1 else tree.Sum(tuple(terms), place=self.since(start))

    def product(self) -> Node:
        start, factors = self.here, [self.signed()]
        while True:
            if self.accept("*"):
                factors.append(self.signed())
            elif self.accept("/"):
                divisor = self.signed()
                factors.append(tree.Reciprocal(divisor, place=divisor.place))
            elif self.peek() in _FACTORS and (self.peek(), self.peek(1)) != ("(", "mod"):
                if isinstance(factors[-1], tree.Reciprocal):
                    raise self.here.error("is this above or below the line? Add * or brackets")
                if self.peek() == "number" and self.peek(1) != "^":
                    raise self.unexpected("an operator or a comma")
                factors.append(self.signed())
            elif len(factors) == 1:
                return factors[0]
            else:
                return tree.Product(tuple(factors), place=self.since(start))

    def signed(self) -> Node:
        start, negative = self.here, False
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise start.error(f"brackets and powers nest at most {MAX_NESTING} deep")
        while self.peek() in ("+", "-"):
            negative ^= self.take().kind == "-"
        first, node = self.here, self.atom()
        if self.accept("^"):
            node = tree.Power(node, self.signed(), place=self.since(first))
        self.depth -= 1
        return tree.Negative(node, place=self.since(start)) if negative else node

    def atom(self) -> Node:
        start, kind = self.here, self.peek()
        if kind == "number":
            return _number(self.take())
        if kind == "name":
            return self.named()
        if self.accept("..."):
            return tree.Dots(place=start)
        if self.accept("frac"):
            return _quotient(self.braced(), self.braced())
        if kind not in _CLOSERS:
            raise self.unexpected("a number, a name or a bracket")
        items = self.bracketed()
        if kind in "⌊⌈":
            return tree.Call("floor" if kind == "⌊" else "ceiling", items, place=self.since(start))
        if len(items) > 1 or kind == "[":  # [n/2] may mean a floor, so it is no mere bracket
            return tree.Row(items, place=self.since(start))
        return items[0]

    def named(self) -> Node:
        token = self.take()
        name, is_variable = token.text, token.text[0] in self.variables
        is_variable &= len(name) == 1 or name[1:].isdigit()
        if self.accept("_"):
            index = self.subscript()
            if is_variable and isinstance(index, tree.Number) and index.value < 1000:
                return tree.Name(f"{name}{index.value}", place=self.since(token.place))
            return tree.Call(name, (index,), place=self.since(token.place))
        if self.peek() in ("(", "[") and self.peek(1) != "mod" and not is_variable:
            return tree.Call(name, self.bracketed(), place=self.since(token.place))
        return tree.Name(name, place=token.place)

    def subscript(self) -> Node:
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
        closer = _CLOSERS[self.take().kind]
        start, items = self.here, [self.sum()]
        if self.accept("mod"):
            items = [tree.Call("mod", (items[0], self.product()), place=self.since(start))]
        while self.tokens[self.position].text == "," and self.accept(","):
            items.append(self.sum())
        if not self.accept(closer):
            raise self.unexpected(repr(closer))
        return tuple(items)
