"""What a verb is asked about: a test, or a condition. Conditions are imported only if one is."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias

from cfinite.errors import InputError
from families.notation import TestLike, as_test
from families.primality import Test

if TYPE_CHECKING:
    from cfinite.reading import SequenceLike
    from families.conditions import Condition

Question: TypeAlias = "Test | Condition"
QuestionLike: TypeAlias = "TestLike | Condition"
Names: TypeAlias = "Mapping[str, SequenceLike] | None"

_CONDITION = re.compile(
    r"[|∣≡]|\\(mid|vert|equiv|[pb]?mod|nu)(?![A-Za-z])|(?<![A-Za-z])(mod|modulo|divides|divisible)"
    r"(?![A-Za-z])|[\w)\]]\s*%|multiple of|valuation"
    r"|(?<![A-Za-z])[vν](_?\{?[0-9]+\}?|[₀-₉]+)\s*(\(|\\left)"
)


def as_question(value: QuestionLike, let: Names = None) -> Question:
    """Text with a |, a modulus or a valuation in it is a condition. Anything else is a test.

    >>> as_question("2,1"), as_question("n | 2^n + 1")
    (Test(coefficients=(2, 1)), Condition('n | 2^n+1'))
    """
    is_text = isinstance(value, str) and _CONDITION.search(value)
    if is_text or type(value).__module__ == "families.conditions":
        from families.conditions import Condition

        assert isinstance(value, str | Condition)
        return Condition(value, let)
    return as_test(value)  # type: ignore[arg-type]  # it is no Condition


def refuse_unused(question: Question, let: Names) -> None:
    """A test names no sequence, so definitions beside it would be dropped."""
    if let and isinstance(question, Test):
        raise InputError(f"{min(let)} is defined, but only a condition or a family can use it")
