"""Clauses: an expression, a chain of comparisons, or a subject with adjectives.

    clause = {adjective} value {["not"] comparison value} [modulus] [["is"] ["not"] adjectives]
           | value ["is"] ["not"] "divisible by" value
           | value "is" ["not"] test
           | name "=" number "," number {"," number} "," "..."

One clause may give several nodes: `odd prime p >= 5` gives three.
"""

import re
from itertools import pairwise

from cfinite.grammar import tree
from cfinite.grammar.cursor import two_ways
from cfinite.grammar.items import are_alike
from cfinite.grammar.pseudoprimes import Pseudoprimes
from cfinite.grammar.tokens import Token
from cfinite.grammar.tree import Node, Place
from cfinite.notes import understood

COMPARISONS = ("=", "≡", "!=", "<", "<=", ">", ">=", "|", "divides")
_SIGNS = ("positive", "nonnegative", "natural")
ADJECTIVES = ("even", "odd", "prime", "composite", "carmichael", "splits", "integer", *_SIGNS)
_SETS = {  # as their tokens spell them, without braces
    "Z": "integer",
    "N": "natural",
    **dict.fromkeys(("N_0", "Z_>=0"), "nonnegative"),
    **dict.fromkeys(("N^+", "N^*", "N_+", "Z^+", "Z_+", "Z_>0", "Z_>=1"), "positive"),
}
_OPENING = re.compile(r"\(\s*(\\[dt]?frac\{)?$")
_CLOSING = re.compile(r"\}?\s*(\\right)?\)")
_PLAIN = {"≡": "=", "divides": "|"}


def described(subject: Node, adjective: Token, place: Place) -> list[Node]:
    """What an adjective says of its subject. A variable is an integer in any case."""

    def compared(sign: str, value: int, modulus: Node | None = None) -> Node:
        sides = subject, tree.Number(value, place=place)
        return tree.Relation(sides, (sign,), modulus, place=place)

    word = adjective.kind
    if word in ("even", "odd"):
        return [compared("=", int(word == "odd"), tree.Number(2, place=place))]
    if word not in _SIGNS:
        return [tree.Property(subject, word, place=place)]
    if word == "natural":
        understood("the natural numbers are read as 0, 1, 2, ...; write >= 1 to leave out 0")
    if isinstance(subject, tree.Name):
        return [compared(">=", int(word == "positive"))]
    is_whole = word == "natural" or adjective.text in _SETS
    sign = compared(">" if word == "positive" else ">=", 0)
    return [tree.Property(subject, "integer", place=place), sign] if is_whole else [sign]


def _further_subjects(node: Node, subject: Node, words: list[Token]) -> list[Node]:
    """In `positive integers m > n` both are positive. In `odd integers m > n` n may not be odd."""
    sides = node.sides if isinstance(node, tree.Relation) else ()
    letters = [side for side in sides if isinstance(side, tree.Name)]
    if len(letters) < 2 or not are_alike(letters) or not words[-1].text.endswith("s"):
        return []
    if word := next((x for x in words if x.kind not in (*_SIGNS, "integer")), None):
        raise word.place.error(f"say what is {word.kind} in a clause of its own: n {word.kind}")
    return [letter for letter in letters if letter is not subject]


def negated(nodes: list[Node], place: Place) -> Node:
    whole = nodes[0] if len(nodes) == 1 else tree.Connective("and", tuple(nodes), place=place)
    return tree.Connective("not", (whole,), place=place)


class Clauses(Pseudoprimes):
    def clause(self, bar_divides: bool = True) -> list[Node]:
        start, words = self.here, self.adjectives()
        if words and not self.sees_factor():
            raise self.since(start).error(
                f"expected what is {words[-1].kind}, as in n {words[-1].kind}"
            )
        first = self.sum()
        nodes = self.verbal(first, start) or self.listed(first)
        nodes = nodes or self.chain(first, start, bar_divides)
        words += self.predicate()
        if not words:
            return nodes
        subject, place = self.subject(nodes[0], words[0]), self.since(start)
        facts = [fact for word in words for fact in described(subject, word, place)]
        for other in _further_subjects(nodes[0], subject, words):
            signs = (word for word in words if word.kind in _SIGNS)
            facts += [fact for word in signs for fact in described(other, word, place)]
        return facts + [node for node in nodes if node is not subject]

    def verbal(self, subject: Node, start: Place) -> list[Node]:
        """`is divisible by 3`, `is never prime` or `is a Perrin pseudoprime`, if one follows."""
        back = self.position
        self.accept("is")
        is_denied, nodes = self.accept("not"), list[Node]()
        if self.accept("multiple"):
            sides = self.sum(), subject
            nodes = [tree.Relation(sides, ("|",), place=self.since(start))]
        elif self.position > back and (test := self.pseudoprime(subject, start)):
            nodes = [test]
        elif is_denied and (words := self.adjectives()):
            if self.peek() in ("and", "or") and self.peek(1) in ADJECTIVES:
                raise self.here.error("is this denied too? Repeat its subject: n is not odd or ...")
            nodes = [x for word in words for x in described(subject, word, self.since(start))]
        if not nodes:
            self.position = back
        return [negated(nodes, self.since(start))] if nodes and is_denied else nodes

    def adjectives(self) -> list[Token]:
        words = []
        while self.peek() in ADJECTIVES:
            words.append(self.take())
        return words

    def predicate(self) -> list[Token]:
        """`is prime`, `are both prime`, `odd and composite`, `in Z`."""
        if self.accept("in"):
            return [self._set()]
        has_verb = self.accept("is")
        if self.peek() == "all" and self.peek(1) in ADJECTIVES and not self._noun_follows(1):
            self.take()
        words = self.adjectives()
        if has_verb and not words:
            raise self.unexpected("a word such as even, prime or 'divisible by'")
        while words and self.peek() in ("and", ",") and self.peek(1) in ADJECTIVES:
            if self._noun_follows(1):
                break
            self.take()
            words += self.adjectives()
        return words

    def _set(self) -> Token:
        start, name = self.here, self.expect("name").text
        if self.peek() in ("^", "_"):
            name += self.take().kind
            is_braced = self.accept("{")
            while self.peek() != "end" and len(name) < 6:
                name += self.token().text if self.peek() == "number" else self.peek()
                self.take()
                if not is_braced or self.accept("}"):
                    break
        if name not in _SETS:
            raise self.since(start).error("expected Z or N; write any other range as n >= 1")
        return Token(_SETS[name], name, self.since(start))

    def _noun_follows(self, ahead: int) -> bool:
        while self.peek(ahead) in ADJECTIVES:
            ahead += 1
        return self.peek(ahead) in ("name", "number", "(")

    @staticmethod
    def subject(node: Node, word: Token) -> Node:
        """What an adjective describes: in `prime p >= 5`, the one side that is not a number."""
        if isinstance(node, tree.Connective | tree.Pseudoprime):
            raise word.place.error(f"say what is {word.kind} in a clause of its own: n {word.kind}")
        if not isinstance(node, tree.Relation):
            return node
        varying = [side for side in node.sides if any(tree.free_names(side))]
        if len(varying) > 1 and word.place.start < node.place.end <= varying[-1].place.end:
            varying = varying[:1] * (word.place.start < varying[0].place.start)  # even m >= n
        if len(varying) != 1 or not isinstance(varying[0], tree.Name):
            raise word.place.error(f"say what is {word.kind} in a clause of its own: n {word.kind}")
        return varying[0]

    def chain(self, first: Node, start: Place, bar_divides: bool) -> list[Node]:
        """A last `mod m` makes a congruence, unless an earlier side is a remainder too.

        A chain is one node, unless a link is denied or an equation stands beside a congruence.
        """
        sides, signs, denials, remainders = [first], list[Token](), [], 0
        while True:
            if is_remainder := self.accept("mod"):
                sides[-1] = self.remainder(sides[-1])
                remainders += 1
            ahead = int(self.sees("is"))
            is_denied = self.peek(ahead) == "not"
            sign = self.token(ahead + is_denied)
            if sign.kind not in COMPARISONS or (ahead and not sign.text[0].isalpha()):
                break
            if sign.kind == "|" and not (bar_divides or is_denied):
                break
            if sign.text == "!=" and self.is_tight and self._may_be_factorial(sides[-1]):
                raise two_ways(sign.place, f"{sides[-1].place}! = ...", f"{sides[-1].place} != ...")
            self.position += ahead + is_denied + 1
            signs.append(sign)
            denials.append(is_denied)
            sides.append(self.sum())
        if not signs:
            return sides
        modulus, last, kinds = self.modulus(), sides[-1], [sign.kind for sign in signs]
        if is_remainder and modulus is None and (remainders == 1 or "≡" in kinds):
            assert isinstance(last, tree.Call)
            sides[-1], modulus = last.arguments
        _check_symbols(sides)
        if "≡" in kinds and modulus is None:
            raise self.unexpected("(mod m)")
        plain, place = tuple(_PLAIN.get(kind, kind) for kind in kinds), self.since(start)
        if modulus is not None and not set(plain) <= {"=", "!="}:
            raise modulus.error("only an equation has a modulus; a remainder is written (a mod m)")
        has_own_sign = any(sign.kind == "≡" or sign.text == "==" for sign in signs)
        moduli = [None if has_own_sign and sign.text == "=" else modulus for sign in signs]
        if not any(denials) and all(m is modulus for m in moduli):
            return [tree.Relation(tuple(sides), plain, modulus, place=place)]
        links = zip(pairwise(sides), plain, moduli, strict=True)
        nodes = (tree.Relation(pair, (sign,), m, place=place) for pair, sign, m in links)
        return [negated([x], place) if no else x for x, no in zip(nodes, denials, strict=True)]

    def _may_be_factorial(self, side: Node) -> bool:
        """As in 3!=6 and n!=n*(n-1)!."""
        return isinstance(side, tree.Number) or any(token.kind == "!" for token in self.tokens)

    def modulus(self) -> Node | None:
        if self.accept("pmod"):
            return self.signed()
        if not self.accept("(", "mod"):
            return None
        modulus = self.sum()
        self.expect(")")
        return modulus

    def listed(self, name: Node) -> list[Node]:
        """`i = 2, 3, 4, ...`, `i in {1, 3, 5, ...}`, `i = 1, 2, ..., 9` and `i = 1..9`."""
        back, is_set = self.position, self.sees("in", "{")
        if not isinstance(name, tree.Name) or not (self.accept("=") or self.accept("in", "{")):
            return []
        values = []
        while (value := self._whole()) is not None:
            values.append(value)
            if not self.accept(","):
                break
        if not values or not self.accept("..."):
            self.position = back
            return []
        self.position += self.sees(",", "number") and self.peek(2) in ("end", ",", "}", ".")
        high = self._whole()
        if is_set:
            self.expect("}")
        return _progression(name, values, high, self.since(name.place))

    def _whole(self) -> int | None:
        sign = self.sees("-", "number")
        digits = self.token(sign).text
        if self.peek(sign) != "number" or not digits.isdigit() or len(digits) > 100:
            return None
        self.position += 1 + sign
        return -int(digits) if sign else int(digits)


def _check_symbols(sides: list[Node]) -> None:
    """In (5/p) = -1 the brackets are those of a Legendre symbol."""
    for side, other in (*pairwise(sides), *pairwise(reversed(sides))):
        base = other.base if isinstance(other, tree.Power) else other
        is_a_sign = base in (tree.Number(1), tree.Negative(tree.Number(1)))
        match side:
            case tree.Product((_, tree.Reciprocal(tree.Name() | tree.Number()))) if is_a_sign:
                text, start, end = side.place.text, side.place.start, side.place.end
                if _OPENING.search(text, max(0, start - 20), start) and _CLOSING.match(text, end):
                    raise two_ways(side.place, "kronecker(a, p)", "a/p with no brackets")


def _progression(name: tree.Name, values: list[int], high: int | None, place: Place) -> list[Node]:
    steps, v, low = {b - a for a, b in pairwise(values)}, name.name, values[0]
    step = min(steps, default=1)
    if len(steps) > 1 or step < 1 or (step > 1 and len(values) < 3):
        raise place.error(f"the dots are not clear: give three equal steps up, or {v} >= {low}")
    if v in "pq" and values in ([2, 3], [3, 5, 7]):
        raise two_ways(
            place, f"{v} prime, {v} >= {low}", f"{v} odd, " * (step > 1) + f"{v} >= {low}"
        )

    def relation(operator: str, value: int, modulus: Node | None = None) -> Node:
        sides = name, tree.Number(value, place=place)
        return tree.Relation(sides, (operator,), modulus, place=place)

    nodes = [relation(">=", low)]
    if step > 1:
        nodes.append(relation("=", low % step, tree.Number(step, place=place)))
    return nodes if high is None else [*nodes, relation("<=", high)]
