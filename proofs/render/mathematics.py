"""Checked values as mathematics, in the small part of TeX that `markup` also turns into text."""

import re
from collections.abc import Iterable, Sequence

from proofs import printing
from proofs.fileformat import Number
from proofs.identities import Expression, Recurrence
from proofs.induction import polynomial as polynomial_in
from proofs.printing import ATOM, POWER, PRODUCT, SUM
from proofs.printing import affine as affine
from proofs.printing import number as number
from proofs.shapes import Power


def name(text: str) -> str:
    text = printing.name(text)
    return text if len(text) == 1 else r"\mathit{" + text.replace("_", r"\_") + "}"


def _letter(sequence: str) -> str:
    return "n'" if sequence == "n" else name(sequence)


def listing(parts: Iterable[str], word: str = "and") -> str:
    *others, last = parts
    return f"{', '.join(others)} {word} {last}" if others else last


def numbers(values: Iterable[int], word: str = "and") -> str:
    return listing((f"${number(value)}$" for value in values), word)


def expression(node: Expression) -> str:
    """A tree as a paper would print it: no factor 1, no term 0, no needless bracket."""
    negative, text, _ = _signed(node)
    return "-" * negative + text


def _bracket(node: Expression, binding: int) -> str:
    negative, text, level = _signed(node)
    return f"({'-' * negative}{text})" if negative or level < binding else text


def _tight(node: Expression) -> str:
    return re.sub(r" ([-+]) ", r"\1", expression(node))


def _signed(node: Expression) -> tuple[bool, str, int]:
    """Whether a minus sign goes in front, the text after it, and how tightly that binds."""
    if isinstance(node, str):
        return False, name(node), ATOM
    if not isinstance(node, tuple):
        top, bottom = number(abs(node.numerator)), number(node.denominator)
        if bottom == "1":
            return node < 0, top, ATOM
        return node < 0, rf"\frac{{{top}}}{{{bottom}}}", POWER
    op, *parts = node
    if op == "call":
        return False, f"{_letter(parts[0])}({_tight(parts[1])})", ATOM
    if op == "floor":
        return False, rf"\lfloor {_tight(parts[0])}\rfloor ", ATOM
    if op == "^":
        if parts[1] in (0, 1):
            return _signed(parts[0] if parts[1] else 1)
        return False, f"{_bracket(parts[0], ATOM)}^{{{_tight(parts[1])}}}", POWER
    if op == "/":
        return False, f"{_bracket(parts[0], PRODUCT)}/{_bracket(parts[1], POWER)}", PRODUCT
    if op == "*":
        return _product(parts)
    if op == "-":
        return _sum([*parts[:-1], ("*", -1, parts[-1])])
    if op == "+":
        return _sum(parts)
    return False, *_function(op, parts)


def _function(op: str, parts: list[Expression]) -> tuple[str, int]:
    if op == "sum":
        variable, low, high, body = parts
        limits = f"_{{{name(variable)}={_tight(low)}}}^{{{_tight(high)}}}"
        return rf"\sum{limits} {_bracket(body, PRODUCT)}", SUM
    if op == "v":
        return f"v_{{{_tight(parts[0])}}}({expression(parts[1])})", ATOM
    if op == "mod":
        return rf"({_bracket(parts[0], POWER)} \bmod {_bracket(parts[1], POWER)})", ATOM
    if op == "factorial":
        return f"{_bracket(parts[0], ATOM)}!", POWER
    forms = {
        "kronecker": r"\left(\frac{{{}}}{{{}}}\right)",
        "binomial": r"\binom{{{}}}{{{}}}",
        "ceiling": r"\lceil {}\rceil ",
        "sqrt": r"\sqrt{{{}}}",
    }
    arguments = list(map(_tight, parts))
    if op in forms:
        return forms[op].format(*arguments), ATOM
    return rf"\operatorname{{{op}}}({', '.join(arguments)})", ATOM


def _sum(parts: list[Expression]) -> tuple[bool, str, int]:
    terms = [term for term in map(_signed, parts) if term[1] != "0"] or [_signed(0)]
    if len(terms) == 1:
        return terms[0]
    text = "-" * terms[0][0] + terms[0][1]
    for negative, term, _ in terms[1:]:
        text += f" - {term[1:]}" if term[0] == "-" else f" {'-' if negative else '+'} {term}"
    return False, text, SUM


def _product(parts: list[Expression]) -> tuple[bool, str, int]:
    signed = list(map(_signed, parts))
    negative = sum(minus for minus, _, _ in signed) % 2 == 1
    factors = [(text, level) for _, text, level in signed if text != "1"] or [("1", ATOM)]
    if any(text == "0" for text, _ in factors):
        return _signed(0)
    if len(factors) == 1 and not (negative and factors[0][1] == SUM):
        return negative, *factors[0]
    result = ""
    for text, level in factors:
        if level == SUM or (level == PRODUCT and "/" in text):
            text = f"({text})"
        numeral = text[0].isdigit() or text.startswith(r"\frac")
        if result and (numeral or (text[0] == "(" and result[-1] == "}")):
            result += r"\cdot "
        elif result and text[0] != "(" and not result.isdigit():
            result += r"\,"
        result += text
    return negative, result, PRODUCT


def polynomial(coefficients: Sequence[int]) -> str:
    """x^k - c1 x^(k-1) - ... - ck."""
    return expression(polynomial_in([*(-c for c in reversed(coefficients)), 1], "x"))


def law(letter: str, coefficients: Iterable[Number]) -> str:
    """A recurrence alone."""
    return f"{_letter(letter)}(n) = {expression(printing.earlier(letter, coefficients))}"


def recurrence(letter: str, sequence: Recurrence) -> str:
    """A phrase that defines the sequence."""
    rule = f"${law(letter, sequence.coefficients)}$"
    values = [
        f"${_letter(letter)}({number(n)}) = {number(value)}$"
        for n, value in enumerate(sequence.initial, sequence.offset)
    ]
    reach = max((lag for lag, c in enumerate(sequence.coefficients, 1) if c), default=0)
    if len(values) > reach or not values:  # the law would otherwise seem to start earlier
        rule += rf" for $n \ge {number(sequence.offset + len(values))}$"
    return f"{rule}, with {', '.join(values)}" if values else rule


def powers(factors: Iterable[Power], variables: Sequence[str], last: Expression = 1) -> str:
    """A product of powers, such as 13*2^(17+20i), and of a last factor."""
    kept = [f for f in factors if f.base > 1 and (f.constant or any(f.slopes))]
    exponents = (
        affine(f.constant, f.slopes, variables) if any(f.slopes) else f.constant for f in kept
    )
    raised = (("^", f.base, e) for f, e in zip(kept, exponents, strict=True))
    return expression(("*", *raised, last))


def values_of_n(start: int, step: int) -> str:
    """The phrase for n = start, start + step, ..."""
    bound = rf"n \ge {number(start)}"
    if step <= 2:
        return f"{'all' if step == 1 else ('even', 'odd')[start % 2]} ${bound}$"
    return rf"all ${bound}$ with $n \equiv {number(start % step)} \pmod{{{number(step)}}}$"
