from recloom_jobs.solver.fit import fit_als_along


def fit_als(matrix, *, iterations, **settings):
    return next(fit_als_along(matrix, stops=[iterations], **settings))
