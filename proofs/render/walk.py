"""The one walk over a checked proof. It hands each step to the module that words its rule.

The rules in a package proofs/rules/X/ are worded by the module proofs.render.X, which has

    tell(step, cite, brief) -> list[Part] | None   the argument for all that is below a step, if it
                                                   is one of the theory's; `brief` is for a screen
    checked(step) -> list[str]                     what follows "The checker verified", for that
    WORDINGS[rule](step, cite) -> str              why one step follows from its premises
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from importlib import import_module
from string import digits
from types import ModuleType

from proofs.kernel.steps import Step
from proofs.language.formulas import And, Statement
from proofs.render import (
    composites,
    computations,
    congruences,
    divisibility,
    equations,
    inferences,
    logic,
    multiples,
    order,
    tables,
)
from proofs.render.computations import point_of
from proofs.render.definitions import claimed_test, defined_in, definitions
from proofs.render.evident import EVIDENT, SPLITS, IsSilent, is_cited
from proofs.render.forms import Say
from proofs.render.letters import in_own_letters
from proofs.render.mathematics import number
from proofs.render.parts import (
    Cite,
    Part,
    aimed,
    capital,
    closed,
    concluded,
    counted,
    joined,
    opened,
    texts,
)
from proofs.render.premises import Labelled, Premises, Tell
from proofs.render.solutions import powers_of
from proofs.rules import RULES

_PACKAGES = {"identity": "identities"}  # where the wording has another name than the rules
_POWER_SUMS = "proofs.render.power_sums"
_ON_A_SCREEN, _ON_PAPER = 3, 12  # cases that are told, of those with the same rules
_DEEPEST = 40  # steps within steps that are told


def theory_of(rule: str) -> str | None:
    """The module that words a rule, unless it is one of the general rules."""
    package = RULES[rule].split(":")[0].split(".")[0]
    is_general = rule in inferences.REASONS or rule in _OWN
    return None if is_general else f"proofs.render.{_PACKAGES.get(package, package)}"


class Walk:
    """Tells the steps of one theorem. It remembers what it has told, and what was checked."""

    def __init__(self, statement: Statement, cite: Cite, brief: bool) -> None:
        self.cite, self.brief, self.say = cite, brief, Say(statement)
        self.tests: list[tuple[int, ...]] = []  # those that the words so far speak of
        self._told: set[Step] = set()
        self._stated: set[object] = set()  # side conditions, and claims that have a number
        self._taken: dict[Step, ModuleType] = {}
        self._theories: dict[Step, frozenset[str]] = {}
        self._is_of_a_test = bool(claimed_test(statement) and powers_of(statement))
        self._answers: dict[Step, list[Part] | None] = {}
        self.is_silent = IsSilent()
        self._claims: dict[Step, str] = {}  # the number of each claim that has one, such as "2.1"
        self._within = ""  # that of the claim which is being told, with its dot
        self._letters = [*statement.variables, *(x.name for x in defined_in(statement.formula))]
        self._is_of_a_family = statement.member is not None
        self._defined, self._depth = set(defined_in(statement.formula)), 0
        self.below = Premises(
            self.tell,
            self._with_its_aim,
            self._in_turn,
            self._definitions,
            self._by_a_theory,
            self.is_silent,
        )

    def tell(self, step: Step) -> list[Part]:
        """The argument for a step's goal. It is empty if the step is only bookkeeping."""
        if self.is_silent(step):
            return []
        if step in self._told:
            return [("", f"It was shown above that {self.say(step.goal.conclusion)}.")]
        if self._depth >= _DEEPEST:
            return [("", f"The certificate shows that {self.say(step.goal.conclusion)}.")]
        self._told.add(step)
        depth, within = self._depth, self._within
        self._depth += 1
        self._within = f"{self._claims[step]}." if step in self._claims else within
        parts = self._argument(step)
        self._depth, self._within = depth, within
        return parts

    def _by_a_theory(self, step: Step) -> list[Part] | None:
        """A single number may pass or fail a test by the general rules alone."""
        if step not in self._answers:
            self._answers[step] = None
            asked = self._theories_below(step).union([_POWER_SUMS] * self._is_of_a_test)
            for theory in map(import_module, sorted(asked)):
                if (parts := theory.tell(step, self.cite, self.brief)) is not None:
                    self._taken[step], self._answers[step] = theory, list(parts)
                    self.tests += theory.tests(step) if theory.__name__ == _POWER_SUMS else []
                    break
        return self._answers[step]

    def _as_a_part(self, argument: list[Part]) -> list[Part]:
        """A theory's argument, with headings that fit its place in the whole proof."""
        parts: list[Part] = []
        for part in argument:
            match part:
                case ("Conclusion", str(text)) if self._depth > 1:
                    parts.append(("", text))
                case ("How many", _) if not self._is_of_a_family:
                    pass
                case (str(heading), str(text)):
                    parts.append((heading.replace("Claim ", f"Claim {self._within}"), text))
                case _:
                    parts.append(part)
        return parts

    def _argument(self, step: Step) -> list[Part]:
        if (parts := self._by_a_theory(step)) is not None:
            return self._as_a_part(parts)
        given = self._definitions(step)
        if parts := composites.tell(step, self.below, self.say):
            return opened(given, parts)
        if own := _OWN.get(step.rule):
            return opened(given, own(self, step))
        if module := theory_of(step.rule):
            reason = import_module(module).WORDINGS[step.rule](step, self.cite)
        else:
            reason = inferences.REASONS[step.rule](step, self.say)
        return opened(f"{given} {reason}".strip(), self._each(step.premises))

    def _definitions(self, step: Step) -> str:
        """Those of the sequences that a step brings into its premises."""
        known = self._defined.union(defined_in(step.goal.conclusion))
        used = defined_in(And(tuple(premise.goal.conclusion for premise in step.premises)))
        self._defined.update(used)
        return " ".join(definitions([sequence for sequence in used if sequence not in known]))

    def _theories_below(self, step: Step) -> frozenset[str]:
        if step not in self._theories:
            own = frozenset(filter(None, [theory_of(step.rule)]))
            self._theories[step] = own.union(*map(self._theories_below, step.premises))
        return self._theories[step]

    def checked(self, root: Step) -> list[str]:
        """What the checker verified, below a step that has been told."""
        taken, rules, counts = [], set(), defaultdict[str, int](int)
        waiting, seen = [root], {root}
        for step in waiting:
            if step in self._taken:
                taken.append(self._taken[step].checked(step))
                continue
            rules.add(step.rule)
            counts[step.rule] += computations.count(step)
            waiting += [premise for premise in step.premises if premise not in seen]
            seen.update(step.premises)
        items = [x for listed in taken for x in listed if len(taken) == 1 or not x[:1].isdigit()]
        items += counted(counts["compute"], "computed case")
        items += counted(counts["table"], "case of a period", "cases of a period")
        if rules.intersection(SPLITS):
            items.append("that no case is left out")
        if not items or len(taken) > 1 or any(map(theory_of, rules)) or rules - _PLAIN:
            items.append("each rule's conditions")
        return list(dict.fromkeys(items))

    def _each(self, premises: Sequence[Step]) -> list[Part]:
        """Premises whose conclusions differ."""
        told = [premise for premise in premises if not self.is_silent(premise)]
        are_short = all(x.rule in EVIDENT or x in self._told or is_cited(x) for x in told)
        if len(told) == 1 or (len(told) <= _ON_A_SCREEN and are_short):
            return joined(*map(self.tell, told))
        earlier = sum(x.rstrip(digits) == self._within for x in self._claims.values())
        self._claims |= {step: f"{self._within}{k}" for k, step in enumerate(told, earlier + 1)}
        labelled = [(f"Claim {self._claims[step]}", step) for step in told]
        return self._in_turn(labelled, "claims", self._with_its_aim)

    def _with_its_aim(self, step: Step, opening: str = "We show that") -> list[Part]:
        """The argument after what it is about to show, unless its own words end with that."""
        if step.rule in (*EVIDENT, "induction", "apart", "assume", "legendre"):
            return self.tell(step)
        return aimed(self.say(step.goal.conclusion), self.tell(step), opening)

    def _in_turn(
        self,
        premises: Sequence[Labelled],
        noun: str,
        tell: Tell | None = None,
    ) -> list[Part]:
        """Each under its heading. Of many with the same rules, only the first are told."""
        alike, parts = defaultdict[Hashable, list[Step]](list), list[Part]()
        most = _ON_A_SCREEN if self.brief else _ON_PAPER
        kinds = [frozenset(below.rule for below in step.steps()) for _, step in premises]
        for kind, (_, step) in zip(kinds, premises, strict=True):
            alike[kind].append(step)
        for kind, (heading, step) in zip(kinds, premises, strict=True):
            if len(alike[kind]) <= most or step is alike[kind][0]:
                parts += opened("", (tell or self.tell)(step), heading)
            if len(alike[kind]) > most and step is alike[kind][0]:
                others = number(len(alike[kind]) - 1)
                parts.append(("", f"The same rules settle ${others}$ more {noun}."))
        return parts

    def _rewrite(self, step: Step) -> list[Part]:
        *changes, main = step.premises
        parts = [x for y in changes if not self.is_silent(y) for x in self._with_its_aim(y)]
        if parts and self.is_silent(main):
            rest: list[Part] = [("", f"So {self.say(step.goal.conclusion)}.")]
        else:
            enough = f"it is enough to show that {self.say(main.goal.conclusion)}."
            opening = f"So {enough}" if parts else capital(enough) * bool(changes)
            rest = opened(opening, self.tell(main))
        has_members = any("member" in text for part in rest for text in texts(part))
        naming = inferences.naming(step, has_members and not self._is_of_a_family)
        return opened(naming, parts + rest)

    def _instance(self, step: Step) -> list[Part]:
        general, applies = step.premises
        if general in self._told:
            parts: list[Part] = [("", inferences.recalling(step, self.say))]
        elif (own := inferences.own_letters(step)) is not None:
            parts = in_own_letters(self.tell(general), own, self._letters)
        else:
            parts = opened(inferences.generalising(step, self.say), self.tell(general))
        if self.is_silent(applies) or applies.rule == "bounds":
            return parts
        if applies in self._told:
            return closed(parts, "Its hypotheses hold here, as was shown above.")
        return parts + opened("Its hypotheses hold here.", self.tell(applies))

    def _at_one_prime(self, step: Step) -> list[Part]:
        from proofs.render.arithmetic import Argument  # most proofs start without it

        return Argument(self.tell, self.say, self.cite, self.brief, self._stated).of(step)

    def _prime_by_prime(self, step: Step) -> list[Part]:
        if "other" in step.witness and step.premises[-1].rule == "arithmetic":
            return self._at_one_prime(step)
        return divisibility.prime_by_prime(step, self.below)

    def _at_every_prime(self, step: Step) -> list[Part]:
        from proofs.render import every_prime  # most proofs start without it

        return every_prime.told(step, self.tell, self.say, self.cite)

    def _descent(self, step: Step) -> list[Part]:
        from proofs.render.descent import argument  # most proofs start without it

        told = argument.descent if step.rule == "descent" else argument.generation
        return told(step, self.tell, self.say, self.cite, self.brief)

    def _neither(self, step: Step) -> list[Part]:
        is_computed = step.premises[0].rule == "compute" and point_of(step) is not None
        parts = [] if is_computed else self.tell(step.premises[0])
        closing = inferences.neither(step)
        return concluded(parts, closing)


_OWN: dict[str, Callable[[Walk, Step], list[Part]]] = {
    "compute": lambda walk, step: [("", computations.computed(step, walk.say))],
    "table": lambda walk, step: tables.tabulated(step, walk.say),
    **dict.fromkeys(SPLITS, lambda walk, step: logic.cases(step, walk.below, walk.say)),
    "whether": lambda walk, step: (
        congruences.contradicted(step, walk.tell, walk.say)
        or equations.both_ways(step, walk.tell)
        or logic.cases(step, walk.below, walk.say)
    ),
    "iff": lambda walk, step: logic.directions(step, walk.below, walk.say),
    "lemma": lambda walk, step: logic.lemma(step, walk.below, walk.say),
    "rewrite": lambda walk, step: (
        congruences.substituted(step, walk.tell, walk.say) or walk._rewrite(step)
    ),
    "instance": Walk._instance,
    "combination": lambda walk, step: (
        equations.chain(step)
        or multiples.consecutive(step, walk.say)
        or congruences.combined(step, walk.tell, walk.say)
    ),
    "congruent terms": lambda walk, step: congruences.replaced(step, walk.tell, walk.say),
    "neither": Walk._neither,
    "induction": lambda walk, step: (
        equations.induction(step, walk.tell)
        or multiples.induction(step, walk.tell, walk.say)
        or order.induction(step, walk.tell)
    ),
    "signs": lambda walk, step: order.signs(step, walk.tell),
    "apart": lambda walk, step: order.apart(step, walk.tell),
    **dict.fromkeys(("arithmetic", "factors"), Walk._at_one_prime),
    "known": lambda walk, step: (
        congruences.by_definition(step, walk.tell, walk.say) or walk._at_one_prime(step)
    ),
    **dict.fromkeys(("descent", "generation"), Walk._descent),
    **dict.fromkeys(("modulo a prime", "euclid", "legendre", "odd prime"), Walk._at_every_prime),
    "at a prime": lambda walk, step: divisibility.at_a_prime(step, walk.below),
    "prime by prime": Walk._prime_by_prime,
}
_PLAIN = {"hypothesis", "and", "or", "assume", "compute", "table", *SPLITS}
