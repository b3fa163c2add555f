"""The `valuation` command's question, and its answer in pieces."""

from dataclasses import replace

from cfinite.errors import InputError
from cfinite.grammar import Sentence, tree
from cfinite.reading.statements import parsed
from cfinite.tactics.search import Search
from cfinite.tactics.valuations.formulas import formulas
from cfinite.verdicts import Verdict, certify
from families.clauses import value_of
from families.condition_reading import Parts, condition_of
from families.conditions import Condition
from families.family import Family, FamilyLike
from families.pairing import Asked, paired
from families.questions import Names
from families.results import Result, result
from proofs.kernel.theorems import Claim, goal_of
from proofs.language.formulas import Statement, conjuncts
from proofs.language.terms import arguments, substitute, transform
from proofs.render.solutions import equations_of
from proofs.work import Undecided


def ask(expression: str, family: FamilyLike | None, p: int, let: Names) -> Asked:
    """That the valuation is 0: a stand-in for the formulas that are to be found."""
    sentences, names = parsed(expression, let)
    value, *others = (claim for sentence in sentences for claim in sentence.claims)
    if others or isinstance(value, (*tree.FORMULAS, tree.Valuation)):
        raise (others or [value])[0].error("expected one expression in n, such as 3^n-1")
    sides = tree.Valuation(tree.Number(p), value, place=value.place), tree.Number(0)
    claim = tree.Relation(sides, ("=",), place=value.place)
    sentence = Sentence((claim,), sentences[0].conditions, supposes=True)
    asked = paired(Condition.read(*condition_of(sentence, names)), family, let, None)
    if not (asked.family and asked.family.shape):
        raise InputError("`valuation` takes a product of powers, with at most one linear factor")
    return asked


def find(asked: Asked, p: int, search: Search) -> Result:
    statement = asked.statement
    value = value_of(transform(conjuncts(statement.claim)[0], {statement.member: "n"}.get))
    assert value is not None and statement.member
    at_member = substitute(value, {"n": statement.member})
    try:
        claim, proof = formulas(goal_of(statement).ranges, at_member, p, search, statement.member)
        verdict = certify(Claim(Statement(statement.hypotheses, claim), proof), search.work.limit)
    except Undecided as error:
        return replace(result(asked, None, str(error)), _valuation=(value, p))
    found = in_pieces(verdict, asked.family)
    assert found is not None
    return found


def in_pieces(verdict: Verdict, family: Family | None = None) -> Result | None:
    """The answer of `valuation`, if a theorem has its form."""
    statement, equations = verdict.checked.statement, equations_of(verdict.checked)
    if not equations or not statement.member:
        return None
    clauses = tuple(dict.fromkeys(transform(x, {statement.member: "n"}.get) for _, x in equations))
    family = family or Family.of(statement.member.term, statement.hypotheses)
    letters = tuple((x, x, 1, 0) for x in family.starts)
    p, value = arguments(clauses[0].arguments[0])
    assert isinstance(p, int)
    asked = Asked(statement, Condition(Parts(clauses)), family, letters)
    return replace(result(asked, verdict), _valuation=(value, p))
