"""The one grammar for all that users type: plain text, Unicode or TeX. Nothing is evaluated."""

from cfinite.grammar import tree
from cfinite.grammar.parser import LETTERS, parse_clauses, parse_expression, parse_list
from cfinite.grammar.sentences import Sentence, parse_sentence, parse_sentences
from cfinite.grammar.values import affine, integer, ranges, rational, read_integer

__all__ = [
    "LETTERS",
    "Sentence",
    "affine",
    "integer",
    "parse_clauses",
    "parse_expression",
    "parse_list",
    "parse_sentence",
    "parse_sentences",
    "ranges",
    "rational",
    "read_integer",
    "tree",
]
