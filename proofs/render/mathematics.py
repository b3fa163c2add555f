"""Checked values as mathematics, in the small part of TeX that `markup` also turns into text."""

import re
from collections.abc import Iterable, Sequence

from proofs import printing
from proofs.identities import Expression, Recurrence
from proofs.induction import polynomial as polynomial_in
from proofs.printing import number as number
from proofs.shapes import Power

_SUM, _PRODUCT, _POWER, _ATOM = range(4)  # how tightly a piece of text binds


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
        return False, name(node), _ATOM
    if not isinstance(node, tuple):
        return node < 0, number(abs(node)), _ATOM if node.denominator == 1 else _PRODUCT
    op, *parts = node
    if op == "call":
        return False, f"{_letter(parts[0])}({_tight(parts[1])})", _ATOM
    if op == "floor":
        return False, rf"\lfloor {_tight(parts[0])}\rfloor ", _ATOM
    if op == "^":
        if parts[1] in (0, 1):
            return _signed(parts[0] if parts[1] else 1)
        return False, f"{_bracket(parts[0], _ATOM)}^{{{_tight(parts[1])}}}", _POWER
    if op == "/":
        return False, f"{_bracket(parts[0], _PRODUCT)}/{_bracket(parts[1], _POWER)}", _PRODUCT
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
        return rf"\sum{limits} {_bracket(body, _PRODUCT)}", _SUM
    if op == "mod":
        return rf"({_bracket(parts[0], _POWER)} \bmod {_bracket(parts[1], _POWER)})", _ATOM
    if op == "factorial":
        return f"{_bracket(parts[0], _ATOM)}!", _POWER
    forms = {
        "kronecker": r"\left(\frac{{{}}}{{{}}}\right)",
        "binomial": r"\binom{{{}}}{{{}}}",
        "ceiling": r"\lceil {}\rceil ",
        "sqrt": r"\sqrt{{{}}}",
    }
    arguments = list(map(_tight, parts))
    if op in forms:
        return forms[op].format(*arguments), _ATOM
    return rf"\operatorname{{{op}}}({', '.join(arguments)})", _ATOM


def _sum(parts: list[Expression]) -> tuple[bool, str, int]:
    terms = [term for term in map(_signed, parts) if term[1] != "0"] or [_signed(0)]
    if len(terms) == 1:
        return terms[0]
    text = "-" * terms[0][0] + terms[0][1]
    for negative, term, _ in terms[1:]:
        text += f" - {term[1:]}" if term[0] == "-" else f" {'-' if negative else '+'} {term}"
    return False, text, _SUM


def _product(parts: list[Expression]) -> tuple[bool, str, int]:
    signed = list(map(_signed, parts))
    negative = sum(minus for minus, _, _ in signed) % 2 == 1
    factors = [(text, level) for _, text, level in signed if text != "1"] or [("1", _ATOM)]
    if any(text == "0" for text, _ in factors):
        return _signed(0)
    if len(factors) == 1 and not (negative and factors[0][1] == _SUM):
        return negative, *factors[0]
    result = ""
    for text, level in factors:
        if level == _SUM or (level == _PRODUCT and "/" in text):
            text = f"({text})"
        if result and (text[0].isdigit() or (text[0] == "(" and result[-1] == "}")):
            result += r"\cdot "
        elif result and text[0] != "(" and not result.isdigit():
            result += r"\,"
        result += text
    return negative, result, _PRODUCT


def polynomial(coefficients: Sequence[int]) -> str:
    """x^k - c1 x^(k-1) - ... - ck."""
    return expression(polynomial_in([*(-c for c in reversed(coefficients)), 1], "x"))


def recurrence(letter: str, sequence: Recurrence) -> str:
    """A phrase that defines the sequence."""
    earlier = (
        ("*", c, ("call", letter, ("-", "n", lag)))
        for lag, c in enumerate(sequence.coefficients, 1)
    )
    law = f"${_letter(letter)}(n) = {expression(('+', *earlier))}$"
    values = [
        f"${_letter(letter)}({number(n)}) = {number(value)}$"
        for n, value in enumerate(sequence.initial, sequence.offset)
    ]
    reach = max((lag for lag, c in enumerate(sequence.coefficients, 1) if c), default=0)
    if len(values) > reach or not values:  # the law would otherwise seem to start earlier
        law += rf" for $n \ge {number(sequence.offset + len(values))}$"
    return f"{law}, with {', '.join(values)}" if values else law


def affine(constant: int, slopes: Sequence[int], variables: Sequence[str]) -> Expression:
    terms = [("*", slope, variable) for slope, variable in zip(slopes, variables, strict=True)]
    return ("+", constant, *terms) if constant > 0 else ("+", *terms, constant)


def powers(factors: Iterable[Power], variables: Sequence[str]) -> str:
    """A product of powers, such as 13*2^(17+20i)."""
    kept = [f for f in factors if f.base > 1 and (f.constant or any(f.slopes))]
    exponents = (
        affine(f.constant, f.slopes, variables) if any(f.slopes) else f.constant for f in kept
    )
    return expression(("*", *(("^", f.base, e) for f, e in zip(kept, exponents, strict=True))))


def values_of_n(start: int, step: int) -> str:
    """The phrase for n = start, start + step, ..."""
    bound = rf"n \ge {number(start)}"
    if step <= 2:
        return f"{'all' if step == 1 else ('even', 'odd')[start % 2]} ${bound}$"
    return rf"all ${bound}$ with $n \equiv {number(start % step)} \pmod{{{number(step)}}}$"
