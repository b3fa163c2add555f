"""The general lemmas behind the rules for conditions, with their proofs."""

from proofs.render.parts import Cite, Lemma

_SETTING = (
    r"Let $p$ be prime. "
    r"Let $s$ be an integer sequence whose recurrence has the monic polynomial $f$ of degree $k$, "
    r"and let $\lambda$ be the linear form on the polynomials modulo $f$ with "
    r"$\lambda(x^m) = s(m)$."
)
_VANISHES = (
    r"Say that $s$ vanishes to order $d$ on a residue class, whose modulus is prime to $p$, if "
    r"$v_p(s(m)) - d\,v_p(m)$ is bounded below on it."
)


def period(cite: Cite) -> str:
    statement = (
        r"Let an integer sequence $s$ obey a monic recurrence of order $k$. If $s(r)$, $s(r+K)$, "
        r"$\dots$, $s(r+kK)$ are congruent modulo $q$, then so are all $s(r+tK)$ with $t \ge 0$."
    )
    proof = (
        r"As a sequence in $t$, $s(r+tK)$ obeys the characteristic polynomial of the $K$-th power "
        r"of the companion matrix, and so do its differences. The first $k$ of those are $0$ "
        r"modulo $q$, so all are."
    )
    return cite(Lemma(statement, proof, "period", known_as="the recurrence"))


def step(cite: Cite) -> str:
    statement = (
        rf"{_SETTING} {_VANISHES} Let $y = x^{{p^a}}$ satisfy $y^{{N+1}} \equiv y \pmod{{p^e}}$, "
        r"with $N$ prime to $p$ and $p^e > 2$. Let $1 \le B \le (d+1)e - \lfloor d/(p-1)\rfloor $, "
        r"and if $p$ divides $f(0)$ let $\lfloor p^a/k\rfloor $ be at least $B$ and $d$. Then on a "
        r"class where $s$ vanishes to order $d$, the quotient $s(p^a\,w)/w^d$ modulo $p^B$ depends "
        r"only on $w$ modulo $N$, and obeys a monic recurrence of order $k$ along the class."
    )
    proof = (
        r"Over the $p$-adic integers, split the ring into a part where $x$ is a unit and one where "
        r"$x^k \equiv 0 \pmod{p}$. On the second, $y^w$ is divisible by "
        r"$p^{w\lfloor p^a/k\rfloor }$, so by $p^B\,w^d$ up to a unit. On the first, put "
        r"$\ell = \log(y^N)/N$, which $p^e$ divides, and $\theta = y\exp(-\ell)$. Then "
        r"$\theta^N = 1$, and $\lambda(y^w)$ is the sum of the $C_j(w)w^j$ with "
        r"$C_j(w) = \lambda(\theta^w\ell^j)/j!$. Each $C_j$ depends only on $w$ modulo $N$, and "
        r"$p^B$ divides it for $j > d$. Multiplying $w$ by ever higher powers of $p$ that are $1$ "
        r"modulo $N$ and the class's modulus shows that $C_j(w) = 0$ for $j < d$. So the quotient "
        r"is $C_d(w)$ modulo $p^B$, and along a class that obeys the characteristic polynomial of "
        r"a power of $\theta$."
    )
    return cite(Lemma(statement, proof, "step", known_as="the step lemma"))


def limit(cite: Cite) -> str:
    statement = (
        r"If $y \equiv \tau \pmod{p^e}$ with $e \ge 1$, in a commutative ring, then "
        r"$y^w \equiv \tau^w \pmod{p^{e+v_p(w)}}$ for all $w \ge 1$. Here $p$ is prime."
    )
    proof = (
        r"Write $y = \tau + p^e\,\delta$. By the binomial theorem "
        r"$y^p \equiv \tau^p \pmod{p^{e+1}}$, and any other power keeps a congruence. Use "
        r"induction on $v_p(w)$."
    )
    return cite(Lemma(statement, proof, "powers", known_as="the binomial theorem"))


def two_powers(cite: Cite) -> str:
    statement = (
        r"Let the prime $p$ divide $y - z$ but not $z$, and if $p = 2$ let $4$ divide $y - z$. "
        r"Then $v_p(y^w - z^w) = v_p(y - z) + v_p(w)$ for all $w \ge 1$. For odd $w$, the same "
        r"with $-z$ for $z$ gives the valuation of $y^w + z^w$."
    )
    proof = (
        r"Put $e = v_p(y - z)$, and expand $(z + (y - z))^w - z^w$ by the binomial theorem. The "
        r"first term has the valuation $v_p(w) + e$. For $j \ge 2$, that of term $j$ is at least "
        r"$v_p(w) - v_p(j) + je$, which is greater."
    )
    name = "lifting the exponent"
    return cite(Lemma(statement, proof, name, known_as=name))


def first_term(cite: Cite) -> str:
    statement = (
        rf"{_SETTING} Let $s(0) = 0$, and let $x^b \equiv c \pmod{{p^e}}$ for an integer $c$ prime "
        r"to $p$. If $v_p(s(b)) < 2e - v_p(2)$, then $v_p(s(bw)) = v_p(s(b)) + v_p(w)$ for all "
        r"$w \ge 1$."
    )
    proof = (
        r"Write $x^b = c + \delta$, expand its $w$-th power by the binomial theorem, and apply "
        r"$\lambda$. As $\lambda(1) = 0$ and $\lambda(\delta) = s(b)$, the first two terms give "
        r"$wc^{w-1}s(b)$. For $j \ge 2$, term $j$ has a valuation of at least "
        r"$v_p(w) - v_p(j) + je \ge v_p(w) + 2e - v_p(2)$, which is greater."
    )
    return cite(Lemma(statement, proof, "first term", known_as="lifting the exponent"))


def norm(cite: Cite) -> str:
    statement = (
        r"Let $p$ be prime, and let $s$ be an integer sequence. For large $m$, let a fixed "
        r"multiple of $s(m)$ be $m$ times an integer sequence plus the sum of $A(z)z^m$ over "
        r"$K$ algebraic integers $z$, the roots of some monic polynomials, each with its integer "
        r"polynomial $A$. Let $U(m)$ be that sum with each $z$ replaced by the root of unity of "
        r"order prime to $p$, or the $0$, that it is congruent to $p$-adically: these are the "
        r"limits of that multiple as $v_p(m)$ grows. Let the size $H$ bound the sum of the "
        r"$|A(z)|$. Let the degree $D$ be $\varphi(g/\gcd(g, r))$ times the factorial of the "
        r"degree of each polynomial whose $A$ is not constant. If $g$ is prime to $p$, $p^R > H^D$ "
        r"and $p^R$ divides $U(r+gt)$ for $0 \le t < K$, then $v_p(s(m)) - v_p(m)$ is bounded "
        r"below for $m \equiv r \pmod{g}$: the sequence vanishes to order $1$ there."
    )
    proof = (
        r"Group the terms of $U(r)$ by the $g$-th power $\rho$ of their root of unity, with sums "
        r"$S_\rho$. Then $U(r+gt)$ is the sum of the $S_\rho\rho^t$. The $\rho$ are distinct "
        r"modulo $p$, so their Vandermonde determinant is a unit and $p^R$ divides each $S_\rho$. "
        r"Up to a root of unity, $S_\rho$ is an algebraic integer of degree at most $D$ whose "
        r"conjugates are at most $H$ in size. Its norm is a multiple of $p^R$ below $p^R$, so it "
        r"is $0$. Hence $U(m) = 0$ on the class. Finally $z^m$ differs from the $m$-th power of "
        r"its root of unity by a multiple of $m$, up to a bounded power of $p$."
    )
    return cite(Lemma(statement, proof, "norm bound", known_as="a norm bound"))
