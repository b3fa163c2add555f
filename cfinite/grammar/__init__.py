"""The one grammar for all that users type: plain text, Unicode or TeX. Nothing is evaluated."""

from cfinite.grammar import tree
from cfinite.grammar.parser import LETTERS, parse_clauses, parse_expression, parse_list
from cfinite.grammar.sentences import Sentence, parse_sentence
from cfinite.grammar.values import Range, affine, integer, ranges, rational, read_integer

__all__ = [
    "LETTERS",
    "Range",
    "Sentence",
    "affine",
    "integer",
    "parse_clauses",
    "parse_expression",
    "parse_list",
    "parse_sentence",
    "ranges",
    "rational",
    "read_integer",
    "tree",
]
