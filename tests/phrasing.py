"""Random statements of the kind that people type, each in plain text, prose, TeX or Unicode."""

from drawing import FIBONACCI, Draw

from proofs.language.formulas import And, Atom, Iff, Implies, Not, Or, Statement, at_least, atom
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Apply, Call, Sum, add, multiply, power, subtract

STYLES = ("plain", "prose", "tex", "unicode")
LUCAS = Recurrence((1, 1), (2, 1), name="L")
BINDING = {Implies: 0, Iff: 1, Or: 2, And: 3, Not: 4, Atom: 4}
ABOVE = str.maketrans("0123456789+nm", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺ⁿᵐ")
BELOW = str.maketrans("0123456789+nmk", "₀₁₂₃₄₅₆₇₈₉₊ₙₘₖ")

# For each relation or connective, its wordings in each of STYLES, with ; between them.
WORDS = {
    "|": (
        "{0} | {1}",
        "{0} divides {1};{1} is divisible by {0};{1} is a multiple of {0}",
        r"{0} \mid {1}",
        "{0} ∣ {1}",
    ),
    "not |": (
        "{0} does not divide {1};not ({0} | {1})",
        "{0} does not divide {1};{1} is not divisible by {0};{1} is not a multiple of {0}",
        r"{0} \nmid {1};{0} \not\mid {1}",
        "{0} ∤ {1}",
    ),
    "congruent": (
        "{} = {} (mod {});{} = {} mod {};{} == {} (mod {})",
        "{} is congruent to {} modulo {}",
        r"{} \equiv {} \pmod{{{}}}",
        "{} ≡ {} (mod {})",
    ),
    "not congruent": (
        "{} != {} (mod {})",
        "{} is not congruent to {} modulo {}",
        r"{} \not\equiv {} \pmod{{{}}}",
        "{} ≢ {} (mod {})",
    ),
    "=": ("{} = {};{} == {}", "{} = {};{} equals {}", "{} = {}", "{} = {}"),
    "!=": ("{} != {}", "{} != {}", r"{} \neq {};{} \ne {}", "{} ≠ {}"),
    ">=": ("{} >= {}", "{} >= {};{} is at least {}", r"{} \ge {};{} \geq {}", "{} ≥ {}"),
    "<=": ("{} <= {}", "{} <= {};{} is at most {}", r"{} \le {};{} \leq {}", "{} ≤ {}"),
    "<": ("{} < {}", "{} < {};{} is less than {}", "{} < {}", "{} < {}"),
    ">": ("{} > {}", "{} > {};{} is greater than {}", "{} > {}", "{} > {}"),
    **{
        f"{no}{word}": (f"{{}} is {no}{word}",) * 2
        + (rf"{{}} \text{{{{ is {no}{word}}}}}", f"{{}} is {no}{word}")
        for word in ("even", "odd", "prime", "composite")
        for no in ("", "not ")
    },
    Not: ("not ({})", "not ({})", r"\neg ({});\lnot ({})", "¬({})"),
    And: (" and ", " and ", r" \land ; \wedge ; \text{ and } ", " ∧ ; and "),
    Or: (" or ", " or ", r" \lor ; \vee ; \text{ or } ", " ∨ ; or "),
    Iff: (
        "{} iff {};{} <=> {}",
        "{} if and only if {};{} exactly when {}",
        r"{} \iff {};{} \Leftrightarrow {}",
        "{} ⇔ {};{} ⟺ {}",
    ),
    Implies: (
        "if {0} then {1};{0} => {1};{0} implies {1}",
        "if {0}, then {1};{0} only if {1};{1} whenever {0};{1} if {0}",
        r"{0} \implies {1};{0} \Rightarrow {1}",
        "{0} ⇒ {1};{0} ⟹ {1}",
    ),
    Statement: (
        "{0}, {1};for {1}: {0}",
        "{0} for all {1};For all {1}: {0}.;Prove that {0} for {1}.",
        r"${0}$ for ${1}$;{0}, \quad {1}",
        "{0}, {1};∀ {1}: {0}",
    ),
}


class Writer(Draw):
    """Its statements have a least value for each variable, so they mean the same to any program."""

    style = "plain"

    def line(self, letters):
        x, slope, shift = self.choice(letters), self.choice((1, 1, 2, 3)), self.choice((0, 0, 1, 2))
        x = multiply(slope, x) if slope > 1 else x
        return add(x, shift) if shift else x

    def summand(self, letters):
        found = self.choice(
            (
                power(self.randint(2, 7), self.line(letters)),
                Call(self.choice((FIBONACCI, LUCAS)), self.line(letters)),
                power(self.choice(letters), self.randint(2, 3)),
                self.choice(letters),
            )
        )
        if self.chance(0.04):
            return Sum("k", 0, letters[0], Call(FIBONACCI, self.line("k")))
        return multiply(self.randint(2, 5), found) if self.chance(0.2) else found

    def expression(self, letters):
        first = self.summand(letters)
        second = self.randint(1, 5) if self.chance(0.6) else self.summand(letters)
        return self.choice((first, add(first, second), subtract(first, second)))

    def congruence(self, letters):
        x, m = self.expression(letters), self.randint(2, 7)
        parity = atom(self.choice(("even", "odd")), x)
        return self.choice(
            (atom("|", m, x),) * 2 + (atom("congruent", x, self.randrange(m), m), parity)
        )

    def relation(self, letters):
        x = self.expression(letters)
        if self.chance(0.5):
            return self.congruence(letters)
        if self.chance(0.2):
            return atom(self.choice(("prime", "composite")), x)
        y = self.randint(1, 30) if self.chance(0.5) else self.expression(letters)
        return atom(self.choice(("=", "!=", ">=", "<=", "<", ">", "|")), x, y)

    def claim(self, leaf, letters, depth=2):
        if not depth or self.chance(0.25):
            return Not(leaf(letters)) if self.chance(0.35) else leaf(letters)
        kind = self.choice((Not, And, And, Or, Or, Or, Iff, Implies, Implies))
        count = 1 if kind is Not else 2 + (kind in (And, Or) and self.chance(0.2))
        parts = tuple(self.claim(leaf, letters, depth - 1) for _ in range(count))
        return kind(parts) if kind in (And, Or) else kind(*parts)

    def statement(self, leaf, depth=2):
        claim, ranges = self.claim(leaf, self.choice(("n", "n", "n", "nm")), depth), []
        for x in sorted(claim.variables):
            ranges.append(at_least(x, self.randint(0, 3)))
            if self.chance(0.2):
                ranges.append(atom("<=", x, self.randint(6, 12)))
        return Statement(tuple(ranges), claim)

    def words(self, key):
        return self.choice(WORDS[key][STYLES.index(self.style)].split(";"))

    def sentence(self, statement, style):
        self.style = "plain" if style == "prose" else style
        ranges = ", ".join(map(self.clause, statement.hypotheses))
        self.style = style
        return self.words(Statement).format(self.clause(statement.claim), ranges)

    def clause(self, formula, binding=0):
        """With the brackets that the order of binding needs, and now and then with more."""
        match formula:
            case Atom(relation, parts):
                return self.words(relation).format(*map(self.text, parts))
            case Not(Atom(relation, parts)) if f"not {relation}" in WORDS:
                return self.words(f"not {relation}").format(*map(self.text, parts))
            case Not(inner):
                return self.words(Not).format(self.clause(inner))
        kind = type(formula)
        parts = [self.clause(part, BINDING[kind] + 1) for part in formula.children]
        text = (
            self.words(kind).join(parts) if kind in (And, Or) else self.words(kind).format(*parts)
        )
        return f"({text})" if BINDING[kind] < binding or (binding and self.chance(0.3)) else text

    def text(self, term):
        is_tex, is_unicode = self.style == "tex", self.style == "unicode"
        match term:
            case Apply("+" | "-" as sign, parts):
                sign = "−" if is_unicode and sign == "-" else sign
                return self.choice((sign, f" {sign} ")).join(map(self.text, parts))
            case Apply("*", (c, x)):
                times = r" \cdot " if is_tex else "·" if is_unicode else "*"
                is_tight = self.text(x)[0].isalpha() and self.chance(0.7)
                return f"{c}{'' if is_tight else times}{self.text(x)}"
            case Apply("^", (base, exponent)):
                raised = self.index(exponent)
                if is_unicode:
                    return f"{base}{raised.translate(ABOVE)}"
                if is_tex:
                    return f"{base}^{{{raised}}}"
                return f"{base}^{raised}" if len(raised) == 1 else f"{base}^({raised})"
            case Call(sequence, index):
                at = self.index(index)
                at = at.translate(BELOW) if is_unicode else f"_{{{at}}}" if is_tex else f"({at})"
                return sequence.name + at
            case Sum(k, low, high, body):
                if is_tex:
                    return rf"\left(\sum_{{{k}={low}}}^{{{high}}} {self.text(body)}\right)"
                return f"sum({self.text(body)}, {k}={low}..{high})"
        return str(term)

    def index(self, term):
        if isinstance(term, Apply):
            return ("+" if term.operation == "+" else "").join(map(self.index, term.arguments))
        return str(term)
