"""Every name that a compiled job.py may use. Importing this loads neither Spark nor the compiled kernels."""

from recloom_jobs.models import registry
from recloom_jobs.models.registry import *  # noqa: F403
from recloom_jobs.reading import CatalogTable, Csv, JsonLines, Parquet, Rows
from recloom_jobs.run.main import main
from recloom_jobs.serving.indexes.annoy_trees import Annoy
from recloom_jobs.serving.indexes.faiss_indexes import Hnsw, Ivf
from recloom_jobs.stages.embedding import Embedding
from recloom_jobs.stages.evaluate import Evaluate
from recloom_jobs.stages.examples import Examples
from recloom_jobs.stages.export import Export
from recloom_jobs.stages.external_query import ExternalQuery
from recloom_jobs.stages.features import Features
from recloom_jobs.stages.fit import Fit
from recloom_jobs.stages.fitted import LoadModel, ModelFactors
from recloom_jobs.stages.graph import Graph, ItemPairs
from recloom_jobs.stages.holdout import Holdout
from recloom_jobs.stages.ids import Ids
from recloom_jobs.stages.indexes import BuildIndex, CompareIndexes, IndexSearch
from recloom_jobs.stages.matrix import Matrix, Weighting
from recloom_jobs.stages.model_spec import ModelSpec
from recloom_jobs.stages.prepare import Interactions, Keep, Split
from recloom_jobs.stages.profile import Profile
from recloom_jobs.stages.read import Read
from recloom_jobs.stages.recommend import FoldIn, Recommend, SimilarItems
from recloom_jobs.stages.regression import RegressionEvaluate, RegressionSearch, Regressor
from recloom_jobs.stages.scaling import Scaling, ScalingSize
from recloom_jobs.stages.search import Round, Search
from recloom_jobs.stages.tables import Query, View
from recloom_jobs.tuning.protocol import Protocol
from recloom_jobs.tuning.space import Range
from recloom_jobs.tuning.strategies import Grid, OneAtATime, Random, Tpe

Entrant = ModelSpec
"""The name in jobs that the first release compiled."""

__all__ = [
    "Annoy",
    "BuildIndex",
    "CatalogTable",
    "CompareIndexes",
    "Csv",
    "Embedding",
    "Entrant",
    "Evaluate",
    "Examples",
    "Export",
    "ExternalQuery",
    "Features",
    "Fit",
    "FoldIn",
    "Graph",
    "Grid",
    "Hnsw",
    "Holdout",
    "Ids",
    "IndexSearch",
    "Interactions",
    "ItemPairs",
    "Ivf",
    "JsonLines",
    "Keep",
    "LoadModel",
    "Matrix",
    "ModelFactors",
    "ModelSpec",
    "OneAtATime",
    "Parquet",
    "Profile",
    "Protocol",
    "Query",
    "Random",
    "Range",
    "Read",
    "Recommend",
    "RegressionEvaluate",
    "RegressionSearch",
    "Regressor",
    "Round",
    "Rows",
    "Scaling",
    "ScalingSize",
    "Search",
    "SimilarItems",
    "Split",
    "Tpe",
    "View",
    "Weighting",
    "main",
]
__all__ += registry.__all__
