"""Sort good tests from bad, over a box, the compositions of a number, or forbidden patterns.

>>> (best,) = hunt(Box(3, 0, 9), to=10**6, top=1)
>>> print(best.test, best.first_pseudoprime)
0,1,1 271441
"""

from families.hunting.ranking import Ranked, hunt
from families.hunting.spaces import Box, Compositions, Patterns

__all__ = ["Box", "Compositions", "Patterns", "Ranked", "hunt"]
