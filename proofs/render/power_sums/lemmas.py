"""The general lemmas behind the rules for tests, with their proofs."""

from proofs.render.parts import Cite, Lemma


def lifting(cite: Cite) -> str:
    statement = (
        r"Let $p$ be prime, and let $F_m$ be the monic polynomial whose roots are the $m$-th "
        r"powers of the roots of $f$. If $F_m \equiv E \pmod{p}$, where $E$ is monic with integer "
        r"(or $p$-adic integer) coefficients, and if raising to the power $p$ permutes the roots "
        r"of $E$, counted with multiplicity, then $F_{mp^e} \equiv E \pmod{p^{e+1}}$ for all "
        r"$e \ge 0$. So $a(mp^e)$ is congruent to the sum of the roots of $E$, modulo $p^{e+1}$."
    )
    proof = (
        r"Let $s_1, \dots, s_k$ be the elementary symmetric functions of the roots of a monic "
        r"polynomial $F$, and let $G(F)$ have the $p$-th powers of these roots as its roots. The "
        r"$j$-th symmetric function for $G(F)$ differs from $s_j^p$ by $p$ times a symmetric "
        r"polynomial with integer coefficients, so it is $s_j^p + pH_j(s_1, \dots, s_k)$ for an "
        r"integer polynomial $H_j$. If $s \equiv t \pmod{p^r}$ with $r \ge 1$, then "
        r"$s^p \equiv t^p \pmod{p^{r+1}}$. Hence $F \equiv E \pmod{p^r}$ gives "
        r"$G(F) \equiv G(E) \pmod{p^{r+1}}$. Now use induction on $e$, with $G(F_n) = F_{pn}$ and "
        r"with $G(E) = E$, which holds since the roots of $E$ are permuted."
    )
    return cite(Lemma(statement, proof, "lifting"))


def period(cite: Cite) -> str:
    statement = (
        r"If every root of $f$ modulo a prime $p$ satisfies $x^{N+1} = x$, then "
        r"$a(pm) \equiv a(m) \equiv a(m+N) \pmod{p}$ for all $m \ge 1$."
    )
    proof = (
        r"Modulo $p$, $a(m)$ is the sum of the $m$-th powers of those roots, in a field of "
        r"characteristic $p$. There $x^{m+N} = x^m$ for each root, and $a(pm) = a(m)^p = a(m)$."
    )
    return cite(Lemma(statement, proof, "period"))


def limit(cite: Cite) -> str:
    statement = (
        r"Let every root of $f$ modulo a prime $p$ satisfy $x^{N+1} = x$, with $N$ prime to $p$. "
        r"For $m \ge 1$ there is a $p$-adic integer $L(m)$, which depends only on $m$ modulo $N$, "
        r"with $a(mp^e) \equiv L(m) \pmod{p^{e+1}}$ for all $e \ge 0$. If $L(m)$ is an ordinary "
        r"integer, then $L(u) = L(m)$ whenever $\gcd(u, N) = \gcd(m, N)$."
    )
    proof = (
        r"Adjoin the $N$-th roots of unity to the $p$-adic integers. They stay distinct modulo "
        r"$p$, so each root of $f$ modulo $p$ is the residue of exactly one $\omega_i$ with "
        r"$\omega_i^{N+1} = \omega_i$. Put $L(m) = \omega_1^m + \dots + \omega_k^m$. The Frobenius "
        r"automorphism raises the $\omega_i$ to the power $p$ and permutes them. So the "
        r"polynomial $E$ with the roots $\omega_i^m$ has $p$-adic integer coefficients. It is "
        rf"congruent to $F_m$ modulo $p$, so {lifting(cite)} applies to it. If "
        r"$\gcd(u, N) = \gcd(m, N)$, then "
        r"$u \equiv tm \pmod{N}$ for some $t$ prime to $N$, so $L(u)$ is a Galois conjugate of "
        r"$L(m)$ in the $N$-th cyclotomic field."
    )
    return cite(Lemma(statement, proof, "limit"))


def depth(cite: Cite) -> str:
    statement = (
        rf"With $p$ and $L$ as in {limit(cite)}, let $k$ be the degree of $f$ and $c = a(1)$. Let "
        r"$M$ be prime to $p$, let $D$ be $\varphi(M)$ divided by the order of $p$ modulo $M$, and "
        r"let $p^R > (k + |c|)^D$. If $L(m(1+Mj)) \equiv c \pmod{p^R}$ for $j = 0, \dots, k$, then "
        r"$L(m) = c$."
    )
    proof = (
        r"$L(m) - c$ is a sum of at most $k$ roots of unity and $-c$ times the root $1$. Group its "
        r"terms by the $M$-th power $w$ of the root, and let $S_w$ be the sum of a group. Then "
        r"$L(m(1+Mj)) - c$ is the sum of the $S_w w^j$. There are at most $k+1$ values $w$, and "
        r"they are distinct modulo $p$, so their Vandermonde determinant is a unit and $p^R$ "
        r"divides each $S_w$. Up to a root of unity, $S_w$ is an integer of the $M$-th cyclotomic "
        r"field with all conjugates at most $k + |c|$ in size. So its norm is at most "
        r"$(k + |c|)^{\varphi(M)}$ in size, and is divisible by $p^{R\varphi(M)/D}$, which is "
        r"larger. Hence each $S_w$ is $0$."
    )
    return cite(Lemma(statement, proof, "depth"))
