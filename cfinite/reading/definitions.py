"""What --let and `where` define: sequences, and functions such as a(n) = L(2^n) that are none."""

import re
from collections.abc import Iterable, Mapping

from cfinite.errors import InputError
from cfinite.grammar import LETTERS, parse_clauses, tree
from cfinite.notes import understood
from cfinite.reading import scope
from cfinite.reading.closed import closed_form
from cfinite.reading.sequences import SequenceLike, described, read_sequence, refuse_later
from cfinite.reading.terms import Function, TermReader
from cfinite.sequence import Sequence
from proofs.language import printing

Let = Mapping[str, SequenceLike] | None


def definitions(let: Let) -> dict[str, Sequence | Function]:
    """Each definition may use those before it."""
    if not isinstance(let, Mapping | None):
        raise InputError("let maps names to sequences")
    defined: dict[str, Sequence | Function] = {}
    for name, value in (let or {}).items():
        if name in ("n", "floor") or not re.fullmatch(r"[A-Za-z]{1,20}[0-9]{0,12}", str(name)):
            raise InputError(f"{name!r:.40} cannot name a sequence: use a letter other than n")
        if isinstance(value, str):
            refuse_later(value, [later for later in let or () if later not in defined], name)
        try:
            defined[name] = _sequence(name, value, only_sequences(defined))
        except InputError as error:
            if not (function := _function(name, value, defined)):
                raise scope.symbolic({name: value}) or error from None
            defined[name] = function
    return defined


def only_sequences(names: Mapping[str, Sequence | Function]) -> dict[str, Sequence]:
    return {name: value for name, value in names.items() if isinstance(value, Sequence)}


def defined_by(equations: Iterable[tree.Relation]) -> dict[str, str]:
    """The equations of a `where`, as the texts that --let would give."""
    texts: dict[str, list[str]] = {}
    for equation in equations:
        call = equation.sides[0]
        assert isinstance(call, tree.Call)
        texts.setdefault(call.name, []).append(str(equation.place))
    return {name: ", ".join(parts) for name, parts in texts.items()}


def _closed(name: str, text: object) -> tuple[str, tree.Node] | None:
    """The variable and the formula of name(x) = formula, or of a bare formula in n."""
    try:
        clauses = parse_clauses(text, LETTERS) if isinstance(text, str) else []
    except InputError:
        return None
    match clauses:
        case [tree.Relation((tree.Call(own, (tree.Name(variable),)), body), ("=",), None)]:
            pass
        case [body] if not isinstance(body, tree.FORMULAS):
            own, variable = name, "n"
        case _:
            return None
    is_recursive = any(isinstance(x, tree.Call) and x.name in (own, name) for x in tree.walk(body))
    is_closed = {x.name for x in tree.free_names(body)} == {variable}
    return (variable, body) if is_closed and not is_recursive else None


def _sequence(name: str, value: SequenceLike, names: Mapping[str, Sequence]) -> Sequence:
    """f(x) = 2x + 1 defines the terms of f. With x below a line, it is a generating function."""
    is_of_x = isinstance(value, str) and re.match(rf"\s*{name}\(\s*[xtzq]\s*\)\s*:?=", value)
    if is_of_x and (found := _closed(name, value)):
        variable, body = found
        below = (part for part in tree.walk(body) if isinstance(part, tree.Reciprocal))
        has_inverse = any(
            isinstance(part, tree.Power) and isinstance(part.exponent, tree.Negative)
            for part in tree.walk(body)
        )
        if not has_inverse and not any(any(tree.free_names(part)) for part in below):
            sequence = closed_form(body, variable, None, names)
            understood(f"the formula gives {described(sequence, name)}")
            return sequence
    return read_sequence(value, names, name)


def _function(name: str, text: object, names: Mapping[str, Sequence | Function]) -> Function | None:
    if not (found := _closed(name, text)) or found[0] in "xtzq":
        return None
    variable, body = found
    try:
        with scope.blaming(body):
            term = TermReader.of([body], names).term(body)
    except InputError:
        return None
    understood(f"{name}({variable}) is written out as {printing.expression(term)}")
    return Function(variable, term)
