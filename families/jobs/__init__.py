"""Long computations, cut into units: where they run, what is saved, and what the user sees.

`scan` and `hunt` both run through this package. It is not part of the public interface.

>>> list(execute(abs, [-1, -2, 3], jobs=1))
[(-1, 1), (-2, 2), (3, 3)]
"""

from families.jobs.checkpoint import Checkpoint
from families.jobs.ordered import check_workers, execute
from families.jobs.progress import Progress, ProgressBar

__all__ = ["Checkpoint", "Progress", "ProgressBar", "check_workers", "execute"]
