"""A fit that is kept rather than scored."""

from recloom_jobs.models.model import FactorTables
from recloom_jobs.runtimes.context import Context
from recloom_jobs.tuning.distributed import fit_distributed
from recloom_jobs.tuning.fit_plan import FitPlan
from recloom_jobs.tuning.in_task import fit_in_task
from recloom_jobs.tuning.retry import with_retry


def fit(context: Context, plan: FitPlan) -> FactorTables:
    return with_retry(context, lambda: (fit_in_task if plan.choice.in_task else fit_distributed)(context, plan))
