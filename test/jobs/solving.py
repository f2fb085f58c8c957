from recloom_jobs.models.als.fit import staged_fit_als
from recloom_jobs.models.als.objective import Objective


def fit_als(matrix, *, iterations, rank, seed, threads, **objective):
    fits = staged_fit_als(
        matrix, Objective(**objective), rank=rank, checkpoints=[iterations], seed=seed, threads=threads
    )
    return next(fits)
