"""The certificate file: versioned JSON, and readers that give each field its type or reject it."""

import json
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

FORMAT = "perrin-families certificate"
VERSION = 3
KIND = "theorem"  # the one kind of claim that version 3 adds
FIRST_KINDS = ("identity", "family", "number", "counterexample", "classification")  # of version 1
MAX_BYTES = 16_000_000
MAX_BITS = 200_000
_DECIMAL_BITS = 12_000  # JSON readers refuse longer numbers, so those are hexadecimal strings
_INTEGER = r"(0|[1-9][0-9]{0,3999}|0x[0-9a-f]{1,50000})"

Json = dict[str, Any]
Number = int | Fraction


class Rejected(Exception):
    """The certificate does not establish its claim. The message says which condition fails."""


class Unreadable(Rejected):
    """The file is not a certificate in a format that this release knows."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Rejected(otherwise)


def certificate(claims: Iterable[Json]) -> Json:
    """The certificate of these claims, as data that any JSON library can write.

    It has the least version that can hold them, so that older releases read what they can.
    """
    listed = [claim if _is_current(claim) else plain(claim) for claim in claims]
    kinds = [claim.get("kind") for claim in listed if isinstance(claim, dict)]
    version = VERSION if KIND in kinds else 1 if all(kind in FIRST_KINDS for kind in kinds) else 2
    return {"format": FORMAT, "version": version, "claims": listed}


def _is_current(claim: object) -> bool:
    return isinstance(claim, dict) and claim.get("kind") == KIND


def plain(value: Any) -> Any:
    """The same data with lists for tuples, and with fractions and long numbers as strings."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, Fraction):
        top, bottom = plain(value.numerator), plain(value.denominator)
        return top if bottom == 1 else f"{top}/{bottom}"
    return hex(value) if isinstance(value, int) and value.bit_length() > _DECIMAL_BITS else value


def load(path: str) -> Any:
    """The JSON in a file, not yet checked."""
    try:
        with open(path, "rb") as stream:
            data = stream.read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise Unreadable(f"{path} is larger than {MAX_BYTES:,} bytes")
        return json.loads(data, parse_int=lambda text: int(text) if len(text) < 4000 else text)
    except OSError as error:
        raise Unreadable(f"cannot read {path}: {error.strerror}") from None
    except ValueError as error:
        raise Unreadable(f"{path} is not complete JSON: {error}") from None
    except RecursionError:
        raise Unreadable(f"{path} is nested too deeply") from None


def field(record: object, name: str) -> Any:
    if not isinstance(record, dict) or name not in record:
        raise Rejected(f'"{name}" is missing')
    return record[name]


def items(value: object, length: int | None = None) -> list[Any]:
    if not isinstance(value, list | tuple) or length not in (None, len(value)):
        raise Rejected("a list is missing, or has the wrong length")
    return list(value)


def number(value: object) -> Number:
    if type(value) is int and value.bit_length() <= MAX_BITS:
        return value
    if isinstance(value, str) and re.fullmatch(f"-?{_INTEGER}(/{_INTEGER})?", value):
        top, _, bottom = value.partition("/")
        require(int(bottom or "1", 0), "a denominator is zero")
        value = Fraction(int(top, 0), int(bottom or "1", 0))
    if isinstance(value, bool) or not isinstance(value, int | Fraction):
        raise Rejected("a number is missing, or is not written as an integer or a fraction")
    require(size(value) <= MAX_BITS, f"a number has more than {MAX_BITS:,} bits")
    return value.numerator if value.denominator == 1 else value


def integer(value: object, least: int | None = None) -> int:
    result = number(value)
    if not isinstance(result, int) or (least is not None and result < least):
        raise Rejected("an integer is missing, or is below its least value")
    return result


def integers(value: object, least: int | None = None, length: int | None = None) -> tuple[int, ...]:
    return tuple(integer(item, least) for item in items(value, length))


def name(value: object) -> str:
    """Names are shown to the reader, so they can hold nothing but letters, digits and _."""
    if not isinstance(value, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,31}", value):
        raise Rejected("a name is not a letter followed by at most 31 letters or digits")
    return value


def size(value: Number) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length() - 1
