"""A claim as JSON, in version 3 of the certificate.

    {"kind": "theorem", "sequences": [SEQUENCE], "hypotheses": [FORMULA], "claim": FORMULA,
     "shared": [WITNESS], "steps": [{"rule": name, "premises": [k], and its WITNESSes by name}]}
    with "proof": k
    or   "refutation": {"point": {variable: value}, "admissible": k, "proof": k}, in which
         "size": TERM and "smallest": k may stand too
    or   "classification": {"formula": FORMULA, "proof": k}, alone or beside a refutation

Each k is the position of a step, and a premise comes before its step. A WITNESS is any JSON, in
which {"@term": TERM}, {"@formula": FORMULA}, {"@sequence": k} and {"@shared": k} stand for those.
`proofs/language/encoding.py` gives TERM, FORMULA and SEQUENCE.
"""

from typing import Any

from proofs.fileformat import KIND, Json, field, integer, items, name, plain, require
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Claim, Classification, Refutation
from proofs.language.encoding import MAX_DEPTH, Reader, Writer, read_recurrence
from proofs.language.formulas import Formula, Statement
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Node


class Shared(dict[str, Any]):
    """A witness that many steps use. It is written once, and they are all given the same object."""


def write_claim(claim: Claim) -> Json:
    writer, statement = _ProofWriter(), claim.statement
    written: Json = {
        "hypotheses": list(map(writer.write, statement.hypotheses)),
        "claim": writer.write(statement.claim),
    }
    if claim.proof:
        written["proof"] = writer.proof(claim.proof)
    if refutation := claim.refutation:
        written["refutation"] = {
            "point": plain(dict(refutation.point)),
            "admissible": writer.proof(refutation.admissible),
            "proof": writer.proof(refutation.proof),
        }
        if refutation.smallest and refutation.size is not None:
            size, smallest = writer.write(refutation.size), writer.proof(refutation.smallest)
            written["refutation"] |= {"size": size, "smallest": smallest}
    if found := claim.classification:
        formula = writer.write(found.formula)
        written["classification"] = {"formula": formula, "proof": writer.proof(found.proof)}
    tables = {"shared": writer.shared, "steps": writer.steps}
    return {"kind": KIND, "sequences": writer.listed(), **written, **tables}


class _ProofWriter(Writer):
    def __init__(self) -> None:
        super().__init__()
        self.steps: list[Json] = []
        self.shared: list[Json] = []
        self._positions: dict[int, int] = {}  # of steps and of shared witnesses, by their id

    def proof(self, proof: Proof) -> int:
        if id(proof) not in self._positions:
            step = {"rule": proof.rule, **self._fields(proof.witness)}
            if proof.premises:
                step["premises"] = [*map(self.proof, proof.premises)]
            self._positions[id(proof)] = len(self.steps)
            self.steps.append(step)
        return self._positions[id(proof)]

    def _fields(self, record: Json) -> Json:
        return {key: self._witness(value) for key, value in record.items()}

    def _witness(self, value: object) -> object:
        if isinstance(value, Shared):
            if id(value) not in self._positions:
                self.shared.append(self._fields(value))
                self._positions[id(value)] = len(self.shared) - 1
            return {"@shared": self._positions[id(value)]}
        if isinstance(value, dict):
            return self._fields(value)
        if isinstance(value, list | tuple):
            return list(map(self._witness, value))
        if isinstance(value, Node):
            return {"@formula" if isinstance(value, Formula) else "@term": self.write(value)}
        return (
            {"@sequence": self.position(value)} if isinstance(value, Recurrence) else plain(value)
        )


def read_claim(record: Json) -> Claim:
    reader = _ProofReader(record)
    hypotheses = tuple(map(reader.formula, items(field(record, "hypotheses"))))
    statement = Statement(hypotheses, reader.formula(field(record, "claim")))
    proof = refutation = classification = None
    if "proof" in record:
        proof = reader.proof(record["proof"])
    if "refutation" in record:
        refutation = reader.refutation(record["refutation"])
    if "classification" in record:
        formula, its_proof = (field(record["classification"], x) for x in ("formula", "proof"))
        classification = Classification(reader.formula(formula), reader.proof(its_proof))
    return Claim(statement, proof, refutation, classification)


class _ProofReader(Reader):
    def __init__(self, claim: Json) -> None:
        listed = items(field(claim, "sequences"))
        super().__init__([read_recurrence(record, field(record, "name")) for record in listed])
        self.shared: list[object] = []
        self.steps: list[Proof] = []
        for record in items(field(claim, "shared")):
            self.shared.append(self._witness(record, 0))
        for record in items(field(claim, "steps")):
            rule = field(record, "rule")
            require(isinstance(rule, str), "a rule is unknown")
            premises = tuple(map(self.proof, items(record.get("premises", ()))))
            fields = (key for key in record if key not in ("rule", "premises"))
            self.steps.append(
                Proof(rule, {x: self._witness(record[x], 0) for x in fields}, premises)
            )

    def proof(self, position: object) -> Proof:
        require(integer(position, 0) < len(self.steps), "a step is used before it is given")
        return self.steps[integer(position)]

    def refutation(self, record: Any) -> Refutation:
        values = field(record, "point")
        require(isinstance(values, dict), "a counterexample is malformed")
        point = {name(x): integer(value) for x, value in values.items()}
        admissible, proof = (self.proof(field(record, x)) for x in ("admissible", "proof"))
        if "smallest" not in record:
            return Refutation(point, admissible, proof)
        size, smallest = self.term(field(record, "size")), self.proof(record["smallest"])
        return Refutation(point, admissible, proof, size, smallest)

    def _witness(self, value: object, depth: int) -> object:
        require(depth < MAX_DEPTH, "a witness is nested too deeply")
        if isinstance(value, list | tuple):
            return [self._witness(item, depth + 1) for item in value]
        if not isinstance(value, dict):
            is_json = value is None or isinstance(value, int | float | str)
            require(is_json, "a witness is not JSON")
            return value
        match [*value.items()]:
            case [("@term", term)]:
                return self.term(term)
            case [("@formula", formula)]:
                return self.formula(formula)
            case [("@sequence", position)]:
                return self.sequence(position)
            case [("@shared", position)]:
                require(integer(position, 0) < len(self.shared), "a shared witness is missing")
                return self.shared[integer(position)]
        return {key: self._witness(item, depth + 1) for key, item in value.items()}
