/** Every kind of result, by the `kind` of its entry in the report. */
import { embedding, type EmbeddingResult } from './embedding.js';
import { evaluation, regressionEvaluation } from './evaluation/evaluation.js';
import type { EvaluationResultFor, RegressionEvaluationResultFor } from './evaluation/types.js';
import { graph } from './graph/graph.js';
import type { GraphResult } from './graph/types.js';
import { indexes } from './indexes/indexes.js';
import type { IndexesResultFor } from './indexes/types.js';
import type { ResultKind } from './kind.js';
import { model, type ModelResultFor } from './model.js';
import { profile } from './profile/profile.js';
import type { ProfileResultFor } from './profile/types.js';
import { scaling } from './scaling/scaling.js';
import type { ScalingResultFor } from './scaling/types.js';
import { regressionSearch, search } from './search/search.js';
import type { RegressionSearchResultFor, SearchResultFor } from './search/types.js';
import { exported, type ExportResult, table, type TableResult } from './tables.js';

/** The type of each kind's entry, given what the pipeline declared. For `unknown`, it is the widest. */
export interface ResultTypes<Declared = unknown> {
  search: SearchResultFor<Declared>;
  evaluation: EvaluationResultFor<Declared>;
  regressionSearch: RegressionSearchResultFor<Declared>;
  regressionEvaluation: RegressionEvaluationResultFor<Declared>;
  model: ModelResultFor<Declared>;
  indexes: IndexesResultFor<Declared>;
  profile: ProfileResultFor<Declared>;
  graph: GraphResult;
  embedding: EmbeddingResult;
  scaling: ScalingResultFor<Declared>;
  table: TableResult;
  export: ExportResult;
}

/** A new kind goes last, since the published JSON Schema lists them in this order. */
export const RESULT_KINDS: { readonly [Kind in keyof ResultTypes]: ResultKind<ResultTypes[Kind]> } = {
  search,
  evaluation,
  regressionSearch,
  regressionEvaluation,
  indexes,
  profile,
  graph,
  embedding,
  scaling,
  model,
  table,
  export: exported,
};

export type AnyResult = ResultTypes[keyof ResultTypes];

export function isKnownKind(kind: string): kind is keyof ResultTypes {
  return Object.hasOwn(RESULT_KINDS, kind);
}

export function kindOf({ kind }: AnyResult): ResultKind<AnyResult> {
  return RESULT_KINDS[kind];
}
