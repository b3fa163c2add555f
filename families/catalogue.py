"""Named tests, and what is claimed of them. Nothing here is trusted: claims are proved when asked.

The families are those of Theorems 1 to 5 of Dougherty-Bliss and Zeilberger, INTEGERS 23 #A95.
"""

from dataclasses import dataclass

from families.primality import Test


@dataclass(frozen=True)
class Entry:
    """A named test. `oeis` numbers the sequence a(n), and `oeis_pseudoprimes` its pseudoprimes.

    Up to `scanned_to`, a scan found no pseudoprime other than `first_pseudoprime`.
    """

    names: tuple[str, ...]
    test: Test
    title: str
    oeis: str | None = None
    oeis_pseudoprimes: str | None = None
    families: tuple[str, ...] = ()
    first_pseudoprime: int | None = None
    scanned_to: int | None = None


CATALOGUE = (
    Entry(
        ("companion_pell", "theorem1"),
        Test([2, 1]),
        "Companion Pell numbers (Theorem 1)",
        "A002203",
        "A270345",
        ("2^i*3^j, i>=3, j>=0",),
    ),
    Entry(
        ("theorem2",),
        Test([1, 2]),
        "Jacobsthal-Lucas numbers (Theorem 2)",
        "A014551",
        families=("2^i, i>=2",),
    ),
    Entry(
        ("theorem3",),
        Test([2, 2]),
        "Theorem 3",
        "A080040",
        families=(
            "3^i, i>=2",
            "2*3^i, i>=1",
            "11*81^i, i>=1",
            "23*3^(5*i), i>=1",
            "29*3^(4+12*i), i>=0",
            "31*3^(16*i), i>=1",
        ),
    ),
    Entry(
        ("theorem4",),
        Test([0, -2, -2]),
        "Theorem 4",
        families=("2^i, i>=2", "3*2^(4*i), i>=2", "11*2^(18*i), i>=2", "13*2^(17+20*i), i>=2"),
    ),
    Entry(
        ("theorem5",),
        Test([1, 2, 1]),
        "Theorem 5",
        families=("3^i, i>=2", "5*3^(6+10*i), i>=0", "5*3^(8+10*i), i>=0", "7*3^(4+6*i), i>=0"),
    ),
    Entry(("perrin",), Test([0, 1, 1]), "Perrin numbers", "A001608", "A013998"),
    Entry(("lucas",), Test([1, 1]), "Lucas numbers", "A000032", "A005845"),
    Entry(("tribonacci",), Test([1, 1, 1]), "Tribonacci power sums", "A001644"),
    Entry(
        ("fermat2",),
        Test([2]),
        "Fermat's test to base 2 (A001567 has the odd pseudoprimes)",
        "A000079",
        "A001567",
    ),
    Entry(("db_z",), Test([1, 1, 0, 1, 0, 0, 4]), "The DB-Z test", None, "A364701", (), 1531398),
    Entry(
        ("db_kauers",), Test([2, 0, 0, 8, 9, 3]), "The DB-Kauers test", first_pseudoprime=4715203585
    ),
    Entry(
        ("champion",),
        Test([-2, -4, 1, 1, 7, -6, 4]),
        "The best test that hunt has found",
        first_pseudoprime=5_877_652_995_194,
        scanned_to=10**13,
    ),
)


def entry_of(test: Test) -> Entry | None:
    return next((entry for entry in CATALOGUE if entry.test == test), None)
