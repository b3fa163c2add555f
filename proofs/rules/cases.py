"""The case splitter. The parts of a variable's range cover it; one that is empty stays a goal."""

from proofs.fileformat import Json, field, integer, integers, name, require
from proofs.kernel.goals import Context, Goal, Inference
from proofs.language.formulas import Not, equal
from proofs.language.ranges import Range, split

_PRICE = 10  # of a part, beside its arithmetic


def cases(goal: Goal, witness: Json, context: Context) -> Inference:
    """The first "head" values of a "variable" one by one, and then its others in "classes"."""
    variable = name(field(witness, "variable"))
    head, classes = integer(field(witness, "head"), 0), integer(field(witness, "classes"), 1)
    allowed = goal.range(variable)
    require(allowed.low is not None or not head, "a variable with no least value has no first ones")
    start, step = allowed.first(), 0 if allowed.is_single else allowed.modulus
    context.work.spend(_PRICE * (head + classes))
    context.work.multiply(8 * (head + classes), max(start.bit_length(), step.bit_length()))
    parts = [Range.of(*part) for part in split((start, step), head, classes)]
    if allowed.low is None:
        parts = [Range(residue=part.residue, modulus=part.modulus) for part in parts]
    return Inference([goal.restricted({variable: part}) for part in parts])


def values(goal: Goal, witness: Json, context: Context) -> Inference:
    """Each of some "values" of a "variable", and then the rest, where it is none of them."""
    variable, listed = name(field(witness, "variable")), integers(field(witness, "values"))
    context.work.spend(_PRICE * len(listed))
    rest = goal.assuming(*(Not(equal(variable, value)) for value in listed))
    return Inference([*(goal.at({variable: value}) for value in listed), rest])
