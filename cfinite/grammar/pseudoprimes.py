"""That a number is a pseudoprime, or a probable prime, for some test.

    test  = {word | "base" ["-"] factor | "(" values ")"} noun [bases | "for" "(" values ")"]
          | "pseudoprime for the test" (name | "(" values ")")
    noun  = "pseudoprime" | "probable prime" | "Poulet number"
    bases = "to base" value | "to bases" value {"," number} ["and" value]

What the words name is for the reader to say.
"""

from cfinite.grammar import tree
from cfinite.grammar.arithmetic import Arithmetic
from cfinite.grammar.tree import Node, Place

NOUNS = ("pseudoprime", "probable prime", "poulet")
_IN_A_NAME = ("name", "-", "_", "number", "base", "(", ",", ")")
_LONGEST_NAME = 40  # tokens
_AFTER_A_BASE = ("end", ",", ";", ".", ":", ")", "and", "or", "iff", "only if", "then", "implies")


class Pseudoprimes(Arithmetic):
    def pseudoprime(self, subject: Node, start: Place) -> Node | None:
        """What follows `is`, if that is a test."""
        ahead = 0
        while ahead < _LONGEST_NAME and self.peek(ahead) in _IN_A_NAME:
            ahead += 1
        if self.peek(ahead) not in NOUNS:
            return None
        self.position += ahead > 0 and self.token().text in ("a", "an")
        name, parameters = self._name()
        noun = self.take()
        is_a_pair = self._sees_pair() or (not name and len(parameters) > 1)
        if is_a_pair and name.lower() != "frobenius":
            raise self.since(start).error(
                "are these bases? Write `to bases 2 and 3`, `for the test (2, 1)` or "
                "`a Frobenius pseudoprime for (1, -1)`"
            )
        if noun.kind == "poulet":
            parameters.append(tree.Number(2, place=noun.place))
        if not name and not parameters and self.accept("for test"):
            name = self._test()
        elif later := self._parameters():
            if parameters:
                raise later[0].error("the test has its base already")
            parameters = later
        if not name and not parameters:
            raise self.unexpected("a test, as in `to base 2` or `for the test (2, 1)`")
        may_be_prime = noun.kind == "probable prime"
        place = self.since(start)
        return tree.Pseudoprime(subject, tuple(parameters), name, may_be_prime, place=place)

    def _name(self) -> tuple[str, list[Node]]:
        """The words before the noun, and any base or brackets among them."""
        name, parameters = "", list[Node]()
        while self.peek() not in NOUNS:
            if not parameters and self.accept("base"):
                self.position += self.sees("-") and self.is_tight
                if self.peek() not in ("number", "name"):
                    raise self.unexpected("a base")
                parameters = [self._letter_or_number()]
            elif not parameters and self.sees("("):
                parameters = list(self.bracketed())
            elif self.peek() in ("name", "-", "_", "number"):
                name += " " * (not self.is_tight) + self.take().text
            else:
                raise self.unexpected("the name of a test")
        return name.strip(), parameters

    def _letter_or_number(self) -> Node:
        token = self.take()
        if token.kind == "name":
            return tree.Name(token.text, place=token.place)
        if not token.text.isdigit() or len(token.text) > 100:
            raise token.place.error("write this base after the noun, as in `to base 2`")
        return tree.Number(int(token.text), place=token.place)

    def _test(self) -> str:
        first = self.here
        self.bracketed() if self.peek() in ("(", "[") else self.expect("name")
        return str(self.since(first))

    def _parameters(self) -> list[Node]:
        if self.accept("to base") or self.accept("base"):
            return [self.sum()]
        if self.accept("to bases"):
            return self._bases()
        if self._sees_pair():
            self.take()
            return list(self.bracketed())
        return []

    def _sees_pair(self) -> bool:
        is_a_pair = self.sees("for", "(") and "," in map(self.peek, (3, 4))
        return is_a_pair or self.sees("for parameters", "(")

    def _bases(self) -> list[Node]:
        bases = [self.sum()]
        while self.sees(",", "number") and self.peek(2) in (*_AFTER_A_BASE, "for", "if"):
            self.take()
            bases.append(self.sum())
        ahead = 2 if self.sees(",", "and") else int(self.sees("and"))
        if ahead and self.peek(ahead + 1) in (*_AFTER_A_BASE, "for", "if"):
            self.position += ahead
            bases.append(self.sum())
        if len(bases) == 1:
            raise self.unexpected("more bases, as in `to bases 2, 3 and 5`")
        return bases
