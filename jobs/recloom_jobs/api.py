"""Every name that a compiled job.py may use. Importing this loads neither Spark nor the compiled kernels."""

from recloom_jobs.models.als import Als
from recloom_jobs.models.popularity import Popularity
from recloom_jobs.reading import CatalogTable, Csv, JsonLines, Parquet, Rows
from recloom_jobs.runtime.main import main
from recloom_jobs.search.space import Range
from recloom_jobs.search.strategies import Grid, OneAtATime, Random, Tpe
from recloom_jobs.stages.evaluate import Evaluate
from recloom_jobs.stages.export import Export
from recloom_jobs.stages.fit import Fit
from recloom_jobs.stages.holdout import Holdout, Protocol
from recloom_jobs.stages.ids import Ids
from recloom_jobs.stages.matrix import Matrix
from recloom_jobs.stages.prepare import Interactions, Keep, Split
from recloom_jobs.stages.read import Read
from recloom_jobs.stages.search import Round, Search
from recloom_jobs.stages.tables import Query, View
from recloom_jobs.trials.entrant import Entrant

__all__ = [
    "Als",
    "CatalogTable",
    "Csv",
    "Entrant",
    "Evaluate",
    "Export",
    "Fit",
    "Grid",
    "Holdout",
    "Ids",
    "Interactions",
    "JsonLines",
    "Keep",
    "Matrix",
    "OneAtATime",
    "Parquet",
    "Popularity",
    "Protocol",
    "Query",
    "Random",
    "Range",
    "Read",
    "Round",
    "Rows",
    "Search",
    "Split",
    "Tpe",
    "View",
    "main",
]
