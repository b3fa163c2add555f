\\ The jobs of benchmarks/pari.py, each by the quickest ways that we know in GP.
\\ A sequence is its coefficients c and initial values v, as in cfinite.Sequence.

denominator_of(c) = 1 - x * Polrev(c);
numerator_of(c, v) = (denominator_of(c) * Polrev(v)) % x^#v;
coefficients_of(d) = -Vecrev(d / polcoef(d, 0))[^1];
expansion(c, v, count) = Vec(Ser(numerator_of(c, v), x, count) / denominator_of(c), -count);

\\ A Pade approximant modulo the prime p, which is given large enough, and then an exact check.
guessed(terms, p) = {
  my(d = denominator(bestapprPade(Mod(1, p) * Ser(terms, x))));
  d = centerlift(d / polcoef(d, 0));
  if (poldegree((d * Polrev(terms)) % x^#terms) >= poldegree(d), error("no recurrence"));
  coefficients_of(d)
};

\\ The product, in lowest terms, from a denominator d that is known to serve.
reduced(d, c1, v1, c2, v2) = {
  my(k = #c1 * #c2, a = expansion(c1, v1, k), b = expansion(c2, v2, k));
  my(top = (d * Polrev(vector(k, i, a[i] * b[i]))) % x^k);
  coefficients_of(d / gcd(d, top))
};
product_by_resultant(c1, v1, c2, v2) = {
  my(f = subst(polrecip(denominator_of(c1)), x, y));
  reduced(polresultant(f, subst(denominator_of(c2), x, x * y), y), c1, v1, c2, v2)
};
product_by_power_sums(c1, v1, c2, v2) = {
  my(k = #c1 * #c2, s = polsym(polrecip(denominator_of(c1)), k));
  my(t = polsym(polrecip(denominator_of(c2)), k), sums = vector(k, i, s[i + 1] * t[i + 1]));
  my(d = truncate(exp(-intformal(Ser(sums, x)))));
  reduced(d, c1, v1, c2, v2)
};

far_term(c, v, n, m) = {
  my(f = Mod(1, m) * polrecip(denominator_of(c)));
  lift(Vecrev(lift(Mod(Mod(1, m) * x, f)^n), #c) * v~)
};

\\ For a last coefficient that is prime to m. The orders of the roots, then powers of p.
period_modulo(c, v, m) = {
  my(primes = factor(m), top = numerator_of(c, v), d = denominator_of(c), answer = 1);
  for (i = 1, #primes~,
    my([p, e] = primes[i, ], parts = factormod(d, p)[, 1], t = 1, one = Mod(1, p^e));
    foreach (parts, g, if (top % g != 0 || e > 1, t = lcm(t, fforder(ffgen(g)))));
    if (e > 1 || poldegree(vecprod(parts)) < #c,
      my(power = Mod(one * x, one * d)^t);
      while (power * top != Mod(one * top, one * d), power = power^p; t *= p));
    answer = lcm(answer, t));
  answer
};

\\ Prints the answer, and the least mean CPU seconds of three batches.
timed(job, milliseconds) = {
  my(answer, best = oo);
  for (batch = 1, 3,
    my(start = getabstime(), runs = 0);
    until (getabstime() - start >= milliseconds, answer = job(); runs++);
    best = min(best, (getabstime() - start) / runs / 1000.));
  print(answer); printf("%.9f\n", best)
};
