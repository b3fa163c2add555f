"""Formulas with no clause to sieve, beside the loops that a user would write.

`python -m benchmarks.scanning_formulas` takes about six minutes; words after it choose the rows
whose formula has one of them. The method is that of `scanning_targets`.
"""

import sys

from benchmarks.scanning_targets import Row, run

EACH_GP = 'for(n = LOW, HIGH, if({}, print1(n, " ")));'
PRIMES_GP = 'forprime(n = LOW, HIGH, if({}, print1(n, " ")));'
EACH_PERL = "for my $n (LOW..HIGH) {{ print qq($n ) if {} }}"
PRIMES_PERL = "forprimes {{ my $n = $_; print qq($n ) if {} }} LOW, HIGH;"


def rows(formula: str, high: int, gp: str, perl: str = "", *, primes: bool = False) -> list[Row]:
    """The peers are timed on a fifth of the range."""
    loops = [(PRIMES_GP if primes else EACH_GP).format(gp)]
    loops += [(PRIMES_PERL if primes else EACH_PERL).format(perl)] * bool(perl)
    return [Row(formula, high, loop, 1, width=high // 50) for loop in loops]


ROWS = (
    *rows("n^2+1 is prime", 3 * 10**7, "isprime(n^2+1)", "is_prime($n*$n+1)"),
    *rows("n prime, n+2 prime", 5 * 10**8, "isprime(n+2)", "is_prime($n+2)", primes=True),
    *rows("n prime, 2n+1 prime", 5 * 10**8, "isprime(2*n+1)", "is_prime(2*$n+1)", primes=True),
    *rows("n^4+1 is prime", 10**6, "isprime(n^4+1)"),
    *rows("n*2^n+1 is prime", 4000, "ispseudoprime(n*2^n+1)"),
    *rows("n^2+1 | 2^n+1", 3 * 10**7, "Mod(2, n^2+1)^n == -1", "powmod(2, $n, $n*$n+1) == $n*$n"),
    *rows("n+1 | n^n+2", 3 * 10**7, "Mod(n, n+1)^n == -2", "!((powmod($n, $n, $n+1)+2) % ($n+1))"),
    *rows(
        "n^2+n+1 | F(n)",
        10**7,
        "(Mod([1,1;1,0], n^2+n+1)^n)[1,2] == 0",
        "!(lucas_sequence($n*$n+$n+1, 1, -1, $n))[0]",
    ),
    *rows(
        "gcd(n, 2^n-1) > 1",
        2 * 10**7,
        "gcd(n, lift(Mod(2, n)^n)-1) > 1",
        "gcd($n, powmod(2, $n, $n)-1) > 1",
    ),
    *rows("7 | 2^n+n", 5 * 10**7, "Mod(2, 7)^n == -n", "(powmod(2, $n, 7)+$n) % 7 == 0"),
    *rows("v_2(3^n-1) = 5", 3 * 10**7, "Mod(3, 64)^n == 33", "powmod(3, $n, 64) == 33"),
    *rows(
        "kronecker(n, n^2+2) = 1, 3 | n",
        5 * 10**7,
        "n%3 == 0 && kronecker(n, n^2+2) == 1",
        "$n%3 == 0 && kronecker($n, $n*$n+2) == 1",
    ),
    *rows("sqrt(8n+1) is an integer", 10**8, "issquare(8*n+1)", "is_square(8*$n+1)"),
    *rows(
        "floor(n*sqrt(2)) is prime",
        5 * 10**7,
        "isprime(sqrtint(2*n^2))",
        "is_prime(sqrtint(2*$n*$n))",
    ),
    *rows("gpf(n^2+1) < n", 10**6, "vecmax(factor(n^2+1)[,1]) < n", "(factor($n*$n+1))[-1] < $n"),
    *rows("n | binomial(2n,n)", 30_000, "binomial(2*n, n) % n == 0"),
    *rows("n^2 | (n-1)!+1", 20_000, "((n-1)!+1) % n^2 == 0"),
    *rows("n | sum(k^(n-1), k=1..n-1)+1", 10**4, "sum(k=1, n-1, Mod(k, n)^(n-1)) == Mod(-1, n)"),
)

if __name__ == "__main__":
    run(ROWS, sys.argv[1:])
