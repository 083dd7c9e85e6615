"""Step 5 (lemma 7): the jobs of virtual machines go to the fastest machine of their type."""

import numpy as np

from solver_core.eptas.large_jobs import VIRTUAL
from solver_core.model.arrays import Floats, Ints


def onto_fastest(speeds: Floats, types: Ints, job_types: Ints, places: Ints) -> Ints:
    """Return the places with VIRTUAL replaced by mu(t)."""
    places = places.copy()
    for job in np.flatnonzero(places == VIRTUAL).tolist():
        places[job] = np.where(types == job_types[job], speeds, 0).argmax()
    return places
