export { dataproc } from './cluster/launchers/dataproc/dataproc.js';
export type { DataprocOptions, DataprocServerless, NewDataprocCluster } from './cluster/launchers/dataproc/options.js';
export { emr } from './cluster/launchers/emr/emr.js';
export type { EmrOptions, NewEmrCluster } from './cluster/launchers/emr/options.js';
export type { Launcher } from './cluster/launchers/launcher.js';
export { local } from './cluster/launchers/local.js';
export type { LocalOptions, MemorySize } from './cluster/launchers/local-settings.js';
export type { ClusterOptions } from './cluster/launchers/remote/options.js';
export type { SparkSubmitOptions, YarnOptions } from './cluster/launchers/spark-submit/options.js';
export { sparkSubmit, yarn } from './cluster/launchers/spark-submit/spark-submit.js';
export type { GcsOptions, HdfsOptions, S3Options, StorageOptions } from './cluster/stores/options.js';
export { compile, type CompiledJob } from './compiler/compile.js';
export { CompileError } from './compiler/compile-error.js';
export type { Problem } from './compiler/problem.js';
export type { Columns, ColumnType, RowOf } from './dsl/columns.js';
export { embed, type Embedding, type EmbedOptions } from './dsl/embed.js';
export { evaluate, type EvaluateOptions, type Evaluation } from './dsl/evaluate.js';
export type { Export, ExportOptions } from './dsl/export.js';
export { fit, type Fitted, loadModel } from './dsl/fit.js';
export { type FoldOptions, folds, type Folds } from './dsl/folds.js';
export { graph, type Graph, type GraphOptions } from './dsl/graph.js';
export {
  annoy,
  compareIndexes,
  type ComparisonOptions,
  hnsw,
  type Index,
  type IndexComparison,
  ivf,
} from './dsl/indexes.js';
export type { Interaction, Interactions, Preparation, SampleOptions, TimedInteraction } from './dsl/interactions.js';
export type { Model } from './dsl/model.js';
export * from './dsl/models.js';
export { pipeline, type Pipeline } from './dsl/pipeline.js';
export { profile, type Profile, type ProfileOptions } from './dsl/profile.js';
export type { Metric, Protocol } from './dsl/protocol.js';
export type { RegressionEvaluation, RegressionSearch } from './dsl/regression.js';
export type { CsvOptions, JsonLinesOptions, ParquetOptions, ReadOptions } from './dsl/read-options.js';
export {
  foldIn,
  itemFactors,
  type ListOptions,
  recommend,
  type Recommendation,
  type SimilarItem,
  similarItems,
  userFactors,
  type UserListOptions,
} from './dsl/recommend.js';
export { scaling, type Scaling, type ScalingOptions } from './dsl/scaling.js';
export { gridSearch, search, type Search } from './dsl/search.js';
export { csv, jsonLines, parquet, rows, table } from './dsl/sources.js';
export type { Split } from './dsl/split.js';
export { splitByTime, splitByUser, splitGiven, splitLastOut, splitPerUser, splitRandom } from './dsl/splitters.js';
export { sql, type Sql } from './dsl/sql.js';
export type { Table } from './dsl/table.js';
export type { EmbeddingResult } from './report/kinds/embedding.js';
export type { EvaluationResult, RegressionEvaluationResult } from './report/kinds/evaluation/types.js';
export type { GraphResult } from './report/kinds/graph/types.js';
export type { IndexesResult } from './report/kinds/indexes/types.js';
export type { ModelResult } from './report/kinds/model.js';
export type { ProfileResult } from './report/kinds/profile/types.js';
export type { ScalingResult } from './report/kinds/scaling/types.js';
export type { RegressionSearchResult, SearchResult } from './report/kinds/search/types.js';
export type { ExportResult, TableResult } from './report/kinds/tables.js';
export type { Caveat, Estimate, ScoredTrial, Trial } from './report/results.js';
export type { TableSplit } from './dsl/table-split.js';
export { ReportError } from './report/report-error.js';
export type { Report, ReportOf, RunFailure, StageReport, Warning } from './report/types.js';
export type { Config, Target } from './runner/config.js';
export type { RunEvent } from './runner/events.js';
export { loadReport } from './runner/load-report.js';
export { run, type RunOptions } from './runner/run.js';
export { RunError } from './runner/run-error.js';
export { RecloomError } from './shared/errors.js';
