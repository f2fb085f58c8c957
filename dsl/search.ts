import type { Folds } from './folds.js';
import { type KIND, NODE, PARTS, PREPARATIONS, PREPROCESSING, REPORT_ENTRY, ROUNDS, type TYPES } from './hidden.js';
import type { Interaction, Preparation } from './interactions.js';
import { assertKind, isKind, refuse } from './kinds.js';
import { Model, trainingOf } from './model.js';
import { node, type Options, type SearchNode } from './nodes.js';
import { type Round, stepOf } from './preprocessing.js';
import { type Metric, type Protocol, protocolOf } from './protocol.js';
import type { ForestSettings, Regressor } from './random-forest.js';
import {
  type ErrorMetric,
  type OnTable,
  type RegressionSearch,
  type RegressionSelection,
  searchRegressor,
} from './regression.js';
import type { ReportEntry } from './result.js';
import type { With } from './row-types.js';
import type { Split } from './split.js';

/** Numbers from `min` to `max`, both included. With `log`, each order of magnitude is as likely as another. */
export interface Range {
  readonly min: number;
  readonly max: number;
  readonly log?: boolean;
}

interface Preparations<Row extends Interaction, Name extends string> {
  /** Ways to prepare the training rows, by name. All are scored on the same held-out rows. */
  readonly prepare?: Readonly<Record<Name, Preparation<Row>>>;
}

type Grid<Tunable> = { readonly [Key in keyof Tunable]?: readonly Tunable[Key][] };

type Space<Tunable> = {
  readonly [Key in keyof Tunable]?: readonly Tunable[Key][] | (Tunable[Key] extends number ? Range : never);
};

interface Selection<Row extends Interaction, M extends Metric> extends Protocol {
  /** A split with a validation part, or folds. */
  readonly split: Split<Row, 'validation'> | Folds<Row>;
  /** The metric that picks the winner. Whether higher or lower is better follows from the metric. */
  readonly select: M;
  /** More metrics to report for each trial. */
  readonly metrics?: readonly M[];
}

type Strategy<Tunable, Prepare> =
  | { readonly strategy: 'grid' | 'oneAtATime'; readonly space: Grid<Tunable> & Prepare }
  | {
      readonly strategy: 'random' | 'tpe';
      readonly space: Space<Tunable> & Prepare;
      readonly trials: number;
      readonly seed?: number;
    };

type Prepared<Params, Name> = [Name] extends [never] ? Params : With<Params, { prepare: Name }>;

export interface Search<Params = unknown, Tunable = unknown, M extends Metric = Metric> {
  readonly [NODE]: SearchNode;
  readonly [REPORT_ENTRY]: ReportEntry<'search'>;
  /** The unfitted model with the winning parameters, and the winning preparation if that was searched. */
  readonly best: Model<Params, Tunable>;
  readonly [TYPES]?: M;
}

function roundsOf<Row extends Interaction>(split: Split<Row> | Folds<Row>): Round[] {
  if (!(PARTS in split)) return split[ROUNDS];
  return split[PARTS].validation ? [split[PREPROCESSING].round(split[PARTS].train, split[PARTS].validation)] : [];
}

type AnyStrategy = Strategy<unknown, Preparations<Interaction, string>>;

function searchRecommender(model: Model, options: Selection<Interaction, Metric> & AnyStrategy): Search {
  const { split, space, excludeSeen, relevantFrom, candidates, ...rest } = options;
  assertKind('The first argument of a search', model, 'model');
  if (!isKind(split, 'split')) assertKind("A search's split", split, 'folds');
  const { prepare, ...values } = space;
  const named = Object.entries<Preparation<Interaction>>(prepare ?? {});
  const preparations = prepare
    ? Object.fromEntries(named.map(([name, step]) => [name, stepOf(step)]))
    : model[PREPARATIONS];
  const rounds = roundsOf(split);
  const searchNode = node('search', {
    model: model[NODE],
    rounds: rounds.map(({ prepared, ...holdout }) => ({
      ...holdout,
      training: trainingOf(prepared, preparations),
    })),
    space: { ...values, ...(prepare && { prepare: Object.keys(prepare) }) },
    options: { ...rest },
    protocol: protocolOf({ excludeSeen, relevantFrom, candidates }),
  });
  const recipe = rounds[0] && split[PREPROCESSING].recipe(rounds[0].train);
  const best = new Model(node('best', { search: searchNode }), preparations, recipe);
  return Object.freeze({
    [REPORT_ENTRY]: { kind: 'search' as const, metrics: [rest.select, rest.metrics ?? []].flat() },
    [NODE]: searchNode,
    best,
  });
}

function searchAny(model: object, options: { readonly space: object }): object {
  if (typeof options.space !== 'object')
    refuse('gridSearch needs a grid, and search a space, such as { rank: [16, 64] }.');
  return isKind(model, 'regressor')
    ? searchRegressor(model as Regressor, options as OnTable & { readonly space: Options })
    : searchRecommender(model as Model, options as Selection<Interaction, Metric> & AnyStrategy);
}

/** Either kind of model. One signature serves both, so that a type error names the wrong key and nothing else. */
type Searchable<Kind, Params, Tunable, Target extends string, Feature extends string> = (
  Model<Params, Tunable> | Regressor<Target, Feature>
) & { readonly [KIND]: Kind };

/**
 * Fits on train and scores on validation, or over folds. `'grid'` tries every combination; `'oneAtATime'` varies each
 * parameter while the others keep the model's own values; `'random'` and `'tpe'` draw `trials` points.
 *
 * @example search(als(), { split, strategy: 'tpe', trials: 30, space: { rank: { min: 8, max: 256 } }, select: 'auc' })
 */
export function search<
  Params,
  Tunable,
  Row extends Interaction,
  M extends Metric,
  Name extends string = never,
  Target extends string = never,
  Feature extends string = never,
  Kind extends 'model' | 'regressor' = 'model',
>(
  model: Searchable<Kind, Params, Tunable, Target, Feature>,
  options: [Kind] extends ['regressor']
    ? NoInfer<RegressionSelection<Target, Feature, ErrorMetric> & Strategy<ForestSettings, unknown>>
    : Selection<Row, M> & Strategy<NoInfer<Tunable>, Preparations<NoInfer<Row>, Name>>,
): [Kind] extends ['regressor']
  ? RegressionSearch<Target, Feature, M & ErrorMetric>
  : Search<Prepared<Params, Name>, Tunable, M>;
export function search(model: object, options: { readonly space: object }): object {
  return searchAny(model, options);
}

/**
 * Tries every combination of the grid's values. Adding a value later runs only the new trials.
 *
 * @example gridSearch(als(), { split, grid: { rank: [16, 64], reg: [0.01, 0.1] }, select: 'ndcg@10' })
 */
export function gridSearch<
  Params,
  Tunable,
  Row extends Interaction,
  M extends Metric,
  Name extends string = never,
  Target extends string = never,
  Feature extends string = never,
  Kind extends 'model' | 'regressor' = 'model',
>(
  model: Searchable<Kind, Params, Tunable, Target, Feature>,
  options: [Kind] extends ['regressor']
    ? NoInfer<RegressionSelection<Target, Feature, ErrorMetric> & { readonly grid: Grid<ForestSettings> }>
    : Selection<Row, M> & { readonly grid: Grid<NoInfer<Tunable>> & Preparations<NoInfer<Row>, Name> },
): [Kind] extends ['regressor']
  ? RegressionSearch<Target, Feature, M & ErrorMetric>
  : Search<Prepared<Params, Name>, Tunable, M>;
export function gridSearch(model: object, { grid, ...rest }: { readonly grid: object }): object {
  const options = { ...rest, strategy: 'grid', space: grid };
  return searchAny(model, options);
}
