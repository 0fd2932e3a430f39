"""What a script can learn of the run besides its channels, and how it steers the run.

Every rank has the same values. They are renewed before catalyst_execute and catalyst_finalize.
"""

import numpy as np
from numpy.typing import NDArray

fields: list[str] = []
"""The fields that the case wants pictures of."""

measures: dict[str, float] = {}
"""The columns of history.csv for this step: the case's measures, the totals, and the forces."""

surfaces: dict[str, dict[str, NDArray[np.float64]]] = {}
"""The arrays along each body, and each side in output.surfaces, as a snapshot has them."""

parameters: dict[str, float] = {}
"""The case's [parameters]. A value that rank 0 sets holds from the next step."""

_known_parameters: dict[str, float] = {}
_reasons_to_stop: list[str] = []


def stop(reason: str = "") -> None:
    """Ends the run after its next step, with a checkpoint. It is enough that one rank calls it."""
    _reasons_to_stop.append(str(reason))
