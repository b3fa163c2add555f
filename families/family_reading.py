"""A sentence as a family: the term of its members, and its hypotheses. No clause is dropped."""

import re
from collections.abc import Collection
from dataclasses import replace

from cfinite import grammar
from cfinite.grammar import Sentence, tree
from cfinite.grammar.connectives import joined
from cfinite.grammar.roles import defined_name, is_inequality, varies
from cfinite.grammar.tree import Node
from cfinite.reading.relations import FormulaReader
from cfinite.reading.scope import blaming
from cfinite.reading.terms import Names, TermReader
from families.clauses import as_clause
from proofs.language.formulas import Formula
from proofs.language.ranges import Range
from proofs.language.terms import Term

UNKNOWN_POLYNOMIAL = (0,)  # the f of `p splits`, until a test or a condition gives it


def given_clauses(text: str, names: Collection[str]) -> list[Node]:
    """The hypotheses that --given adds. A sentence with `if` in it is one implication."""
    sentences = grammar.parse_sentences(text, grammar.LETTERS, True, names)
    found: list[Node] = []
    for sentence in sentences:
        if sentence.definitions:
            raise sentence.definitions[0].error("define this sequence with --let")
        if not sentence.supposes or not sentence.conditions:
            found += [*sentence.claims, *sentence.conditions]
            continue
        sides = joined("and", list(sentence.conditions)), joined("and", list(sentence.claims))
        found.append(tree.Connective("implies", sides, place=sides[0].place))
    return found


def formula_of(sentence: Sentence) -> Node:
    """The formula of a family, without any `n =` before it."""
    formula, *others = sentence.claims
    if others:
        raise others[0].error("give one family at a time")
    match formula:
        case tree.Relation((tree.Name() as name, value), ("=",), None):
            formula = formula if name in tree.free_names(value) else value
    if isinstance(formula, tree.FORMULAS):
        raise formula.error("a family begins with its members, as in 2^i*3^j, i>=3")
    for name in tree.free_names(formula):
        before, after = name.place.text[: name.place.start], name.place.text[name.place.end :]
        if name.name == "x" and re.search(r"[\w)}]\s*$", before[-9:]) and re.match(r"\s*\d", after):
            raise name.error("is x a variable or a product? Write * for a product, as in 2*3^i")
    return formula


def as_ranges(sentence: Sentence) -> dict[str, Range] | None:
    """The conditions, if each only bounds a variable or gives its residue."""
    for clause in sentence.conditions:
        if isinstance(clause, tree.Property) and clause.word == "integer":
            raise clause.error("a variable of a family has a least value, as in i>=0")
    are_ranges = all(map(_is_range, sentence.conditions))
    return grammar.ranges(sentence.conditions) if are_ranges else None


def _is_range(clause: Node) -> bool:
    """As against a hypothesis such as k | 2^k - 2, or a definition such as q = 2p - 1."""
    if not isinstance(clause, tree.Relation) or (clause.modulus and varies(clause.modulus)):
        return False
    if is_inequality(clause):
        return True
    subject, *others = [side for side in clause.sides if varies(side)] or [tree.Name("")]
    if isinstance(subject, tree.Call) and subject.name == "mod":
        subject = subject.arguments[0]
    is_a_divisor = clause.operators == ("|",) and varies(clause.sides[0])
    return (
        not others
        and isinstance(subject, tree.Name)
        and "!=" not in clause.operators
        and not is_a_divisor
    )


def with_one_parameter(sentence: Sentence, names: Names) -> tuple[Term, list[Formula]]:
    formula = formula_of(sentence)
    formula, conditions = _eliminated(formula, _about_members(sentence, formula))
    variable = _variable(formula, conditions)
    reader = FormulaReader(TermReader.of([formula, *conditions], names), None, UNKNOWN_POLYNOMIAL)
    ranges = [node for node in conditions if _is_range(node)]
    hypotheses = grammar.ranges(ranges).get(variable, Range()).formulas(variable)
    with blaming(formula):
        for node in (node for node in conditions if node not in ranges):
            hypotheses += map(as_clause, reader.formulas(node))
        return reader.terms.term(formula), hypotheses


def _about_members(sentence: Sentence, formula: Node) -> list[Node]:
    """In a clause such as `n composite`, a name for the member stands for its formula."""
    (claim,) = sentence.claims
    name = claim.sides[0] if isinstance(claim, tree.Relation) else tree.Name("n")
    if name in list[Node](tree.free_names(formula)):
        return list(sentence.conditions)
    return [
        replace(node, subject=formula)
        if isinstance(node, tree.Property) and node.subject == name
        else node
        for node in sentence.conditions
    ]


def _eliminated(formula: Node, clauses: list[Node]) -> tuple[Node, list[Node]]:
    """Carry out each definition such as q = 2p - 1."""
    for clause in clauses:
        if name := defined_name(clause):
            others, value = [c for c in clauses if c is not clause], tree.children(clause)[1]
            if not any(tree.Name(name) in tree.free_names(x) for x in (formula, *others)):
                raise clause.error(f"this defines {name[:40]}, which nothing else uses")
            others = [tree.replaced(c, name, value) for c in others]
            return _eliminated(tree.replaced(formula, name, value), others)
    return formula, clauses


def _variable(formula: Node, clauses: list[Node]) -> str:
    if not varies(formula):
        raise formula.error("this has no variable for its clauses to speak of")
    first, *others = tree.free_names(formula)
    for name in (*others, *(name for node in clauses for name in tree.free_names(node))):
        if name != first:
            raise name.error(
                f"only a product of powers has several variables; write {name.name[:40]} in terms "
                f"of {first.name[:40]}"
            )
    if len(first.name) > 1:
        raise first.error("a variable is one letter")
    return first.name
