"""Files of families and numbers: nothing is dropped, and what `scan` writes is read back."""

import pytest

from cfinite import notes
from families import InputError
from families.conjectures import read_arguments, read_conjectures, read_numbers


@pytest.fixture
def read(tmp_path):
    def call(text, column=None):
        (tmp_path / "f").write_text(text, "utf-8")
        said = []
        with notes.listening(said.append):
            families = read_conjectures(str(tmp_path / "f"), column)
        return list(map(str, families)), "\n".join(said)

    return call


@pytest.mark.parametrize(
    ("text", "expected", "note"),
    [
        ("1 271441\n", ["271441"], "1 row from column 2"),
        ("index,pseudoprime\n1,271441\n", ["271441"], "column 2 ('pseudoprime')"),
        ("index,solution\n1,3\n7,9\n", ["3", "9"], "2 rows"),
        ("pseudoprime,digits\n271441,6\n904631,6\n", ["271441", "904631"], "not use column 2"),
        ("n,digits\n271441,6\n904631,6\n", ["271441", "904631"], "not use column 2"),
        ("index,pseudoprime,note\n1,4,square\n2,8,\"two\nlines\"\n", ["4", "8"], "column 3"),
        ("#,pseudoprime\n1,4\n2,8\n", ["4", "8"], "numbered by column 1"),
        ("n,a(n)\n1,4\n2,8\n", ["4", "8"], "column 2"),
        ("n,family\n1,2^i\n2,3^i\n", ["2^i, i>=0", "3^i, i>=0"], "column 2"),
        ("| n | a(n) |\n|---|---|\n| 1 | 4 |\n| 2 | 8 |\n", ["4", "8"], "2 rows"),
        ("family,range\n2^i,i>=2\n3^i,i>=3\n", ["2^i, i>=2", "3^i, i>=3"], "and 2 ('range')"),
        ("family\n2^i, i>=2\n", ["2^i, i>=2"], "1 row"),
        ("Pseudoprimes found\n1 4\n2 8\n", ["4", "8"], "skipped line 1 as a title"),
        ("# a\n# b\n4\n8 # c\n", ["4", "8"], "comments on lines 1-2, 4"),
        ("My conjectures\n2^i 3^j\n", ["2^i*3^j, i>=0, j>=0"], "skipped line 1"),
        ("16i+15\n4, 8\n", ["16*i+15, i>=0", "4", "8"], "2 rows"),
        ("F(n)\n4\n8\n", ["4", "8"], "skipped line 1"),
        ("Perrin pseudoprimes\nk count\n1 4\n2 8\n", ["4", "8"], "column 2 ('count')"),
        ("a(1) = 4\na(2) = 8\n", ["4", "8"], "values of a"),
        ("341,561,645\n", ["341", "561", "645"], "3 values from a list"),
    ],
)  # fmt: skip
def test_what_is_taken_and_what_is_said(read, text, expected, note):
    families, said = read(text)
    assert families == expected and note in said


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("271442 suspect\n904631\n16532714\n", "line 1"),
        ("suspect 271442\n904631\n", "line 1"),
        ("~271442\n904631\n", "line 1"),
        ("271442 suspect\n2^i\n", "line 1"),
        ("271442 [904631, 16532714]\n", "line 1"),
        ("904631\nsuspect\n16532714\n", "line 2"),
        ("index,pseudoprime\n1,\n2,\n3,\n", "line 2.*is empty"),
        ("index,pseudoprime\n1,271,441\n", "more columns"),
        ("pseudoprime\n1.65327E+07\n", "rounded"),
        ("271441,6\n904631,6\n", "--column"),
        ("Pseudoprimes, in order\n1,4\n2,8\n", "number the rows"),
        ("271,441\n", "two ways"),
        ("271,441, 904,631\n", "two ways"),
        ("family,from\n2^i,2\n", "column 2.*may be a range"),
        ("family,note\n2^i, i>=2\n", "may be a range"),
        ("1 2^i\n2 3^i\n", "index or a factor"),
        ("2^i // 2\n", "comment"),
        ("     #  pseudoprime  factors\n     1   4  2^2\n2 pseudoprimes up to 9\n", "counts 2"),
        ('{"test": [2, 1], "from": 1, "to": 9, "count": 2}', "without --count"),
    ],
)
def test_what_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize("column", ["Mine", "3"])
def test_a_column_that_is_asked_for(read, column):
    assert read("pseudoprime,who,mine\n4,x,2^i\n8,y,12\n", column)[0] == ["2^i, i>=0", "12"]


@pytest.mark.parametrize("form", ["table", "plain", "bfile", "csv", None])
@pytest.mark.parametrize(
    ("asked", "to", "found"),
    [
        ("2,1", 3, []),
        ("2,1", 4, [4]),
        ("2,1", 24, [4, 8, 16, 24]),
        ("n | 2^n+1", 2, [1]),
        ("n | 2^n+1", 30, [1, 3, 9, 27]),
    ],
)
def test_every_format_of_a_scan_is_read_back(run, tmp_path, form, asked, to, found):
    options = ["--format", form] if form else ["--json"]
    done = run(
        "families", "scan", asked, "--to", to, "--engine", "reference", "--jobs", 1, *options
    )
    (tmp_path / "f").write_text(done.out)
    assert (done.code, read_numbers(str(tmp_path / "f"))) == (0, found)


def test_a_list_as_one_argument():
    assert list(map(str, read_arguments(["271441, 904631", "[4 8]"]))) == [
        *("271441", "904631", "4", "8")
    ]
    for text in ("271,441", "16,532,714", "271 441"):
        with pytest.raises(InputError, match="two ways"):
            read_arguments([text])
