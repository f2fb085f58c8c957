from recloom_jobs.models.als.fit import staged_fit_als


def fit_als(matrix, *, iterations, **settings):
    return next(staged_fit_als(matrix, stops=[iterations], **settings))
