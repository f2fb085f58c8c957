"""The parts of a saved model, as relations for the SQL session."""

from collections.abc import Mapping
from dataclasses import dataclass

from recloom_jobs.runtimes.context import Context
from recloom_jobs.runtimes.relations import Relation, query
from recloom_jobs.serving.saved import SavedModel


@dataclass(frozen=True)
class ModelTables:
    context: Context
    saved: SavedModel
    id_types: Mapping[str, str]
    """The type that the pipeline gives each side's ids. It is the saved type, or 'string'."""

    def part(self, name: str) -> Relation:
        return self.context.rows(f"{self.saved.folder}/{name}")

    def ids(self, side: str) -> Relation:
        """(id, user) or (id, item), where `id` is the index."""
        return self.part(f"{side}Ids").select("id", self.typed_id(side))

    def factors(self, side: str) -> Relation:
        """(id, features), for the indexes that had something to fit."""
        return self.part(f"{side}Factors")

    def factors_by_own_id(self, side: str) -> Relation:
        sql = f"SELECT {side}, features AS factors FROM ids JOIN vectors USING (id)"
        return query(sql, ids=self.ids(side), vectors=self.factors(side))

    def typed_id(self, side: str) -> str:
        """SQL for a table's column of user or item ids, in the type of the model's."""
        return f"CAST({side} AS {self.id_types[side]}) AS {side}"
