"""Claims that were decided, and certificates that were written, under versions 1 and 2.

The fixtures are a sample from the tests, the manual, the atlas and the benchmarks. They are never
made again: each claim keeps its verdict and its counterexample, and each certificate stays valid.
"""

import json
from importlib import import_module
from pathlib import Path

import evaluating
import printed
import pytest
from damaging import damaged

import proofs
from proofs.kernel.claims import write_claim
from proofs.legacy import translate
from proofs.work import Work

FIXTURES = Path(__file__).parent / "fixtures"
VERDICTS, CERTIFICATES = (
    json.loads((FIXTURES / name).read_text("utf-8"))
    for name in ("verdicts-2.json", "certificates-2-sample.json")
)


def kind_of(record):
    return record["certificate"]["claims"][0]["kind"]


@pytest.mark.parametrize("record", VERDICTS, ids=lambda record: record["call"])
def test_a_claim_keeps_its_verdict(record):
    package, verb = record["call"].split(".")
    result = getattr(import_module(package), verb)(
        *record["arguments"], **record.get("options", {})
    )
    if package == "cfinite":
        found = {"verdict": result.verdict, "counterexample": result.point}
    else:
        found = result.as_json()
    assert {key: found.get(key) for key in record["result"]} == record["result"]


@pytest.mark.parametrize("record", CERTIFICATES, ids=kind_of)
def test_a_certificate_stays_valid(record, run, tmp_path):
    (path := tmp_path / "certificate.json").write_text(json.dumps(record["certificate"]))
    (found,) = run("families", "verify", path, "--json").json["results"]
    assert {key: found.get(key) for key in record["result"]} == record["result"]
    (theorem,) = proofs.check(record["certificate"])
    few = range(6 if len(theorem.statement.variables) == 1 else 3)
    evaluating.assert_theorem(printed.theorem(theorem.plain()), few)


def test_the_certificates_are_of_every_kind():
    assert len(set(map(kind_of, CERTIFICATES))) == 11


def test_in_version_3_a_damaged_certificate_is_rejected_or_is_true():
    claims = [translate(record["certificate"]["claims"][0], Work()) for record in CERTIFICATES]
    records = json.loads(json.dumps(list(map(write_claim, claims))))
    accepted = {theorem.plain(): theorem for theorem in damaged(records, 1, 600, 30_000)}
    for theorem in accepted.values():
        evaluating.assert_theorem(
            theorem, range(-1, 7 if len(theorem.statement.variables) < 2 else 3)
        )
    assert len(accepted) > 20
