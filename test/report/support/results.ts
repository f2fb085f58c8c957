/** Made-up results of each kind. `Naming` stands for every text that comes from a user. */
import type { IndexesResult, ModelResult, SearchResult } from '../../../index.js';
import type {
  Comparison,
  EvaluatedModel,
  EvaluationResult,
  RegressionEvaluationResult,
} from '../../../report/kinds/evaluation/types.js';
import type { Estimate, ProtocolReport, ScoredTrial } from '../../../report/results.js';

export type Naming = (name: string) => string;

export const plain: Naming = (name) => name;

export const about = (value: number, half = value / 20): Estimate => ({
  value,
  interval: { low: value - half, high: value + half },
});

export const protocol: ProtocolReport = {
  excludeSeen: true,
  relevantFrom: null,
  candidates: 'all',
  merge: 'sum',
  users: 1200,
  coldUsers: 4,
  pairs: 9000,
  coldPairs: 17,
  sharedPairs: 0,
  rules: [],
};

function trial(params: ScoredTrial['params'], metrics: ScoredTrial['metrics'], fit = 1.5): ScoredTrial {
  return {
    params,
    metrics,
    status: 'ran',
    engine: 'native',
    engineReason: 'it fits in one task',
    seconds: { fit, score: 0.2 },
    droppedPairs: 0,
  };
}

export function search(name = plain): SearchResult {
  const [rank, reg, prepare] = [name('rank'), name('reg'), name('prepare')];
  const grid = [8, 32, 128].flatMap((size, i) =>
    [0.01, 0.1, 1].flatMap((penalty, j) =>
      ['log', 'raw'].map((way, k) => {
        const value = 0.2 - 0.02 * (i - 1) ** 2 - 0.011 * (j - 1) ** 2 - 0.03 * k + 0.004 * i - 0.002 * j;
        const epochs = Array.from({ length: 12 }, (_, epoch) => ({
          loss: 1 - 2 * value + 1 / (epoch + 1),
          rmse: 0.9 - value + 0.3 / (epoch + 1),
          learningRate: 0.01,
        }));
        return {
          ...trial(
            { [rank]: size, [reg]: penalty, [prepare]: name(way) },
            { 'ndcg@10': about(value) },
            size / 10 + j / 3 + k / 7,
          ),
          epochs,
        };
      }),
    ),
  );
  const error = { code: 'singular-system', message: name('No single best vector.') };
  const failed = {
    status: 'failed',
    params: { [rank]: 128, [reg]: 0, [prepare]: name('log') },
    engine: 'native',
    engineReason: '',
    error,
  } as const;
  const { params = {}, metrics = {} } = grid[8] ?? {};
  return {
    kind: 'search',
    select: 'ndcg@10',
    varied: [rank, reg, prepare],
    folds: null,
    protocol,
    trials: [...grid, failed],
    best: { trial: 8, params, metrics },
  };
}

export function gap(
  a: string,
  b: string,
  metric: string,
  difference: number,
  p: number,
  half = Math.abs(difference) / 4,
): Comparison {
  return {
    a,
    b,
    metric,
    difference,
    interval: { low: difference - half, high: difference + half },
    p,
    uncorrectedP: p / 2,
  };
}

export function evaluation(
  scores: Record<string, Record<string, number>>,
  comparisons: Comparison[],
): EvaluationResult {
  const models = Object.entries(scores).map(([name, values]): [string, EvaluatedModel] => {
    const scaled = (by: number): ScoredTrial['metrics'] =>
      Object.fromEntries(Object.entries(values).map(([metric, value]) => [metric, about(value * by)]));
    const byUserActivity = [4, 9, null].map((maxItems, i) => ({
      minItems: i * 5,
      maxItems,
      users: 400,
      metrics: scaled(0.8 + i / 5),
    }));
    const byItemPopularity = (['head', 'middle', 'tail'] as const).map((group, i) => ({
      group,
      minUsers: 1,
      maxUsers: 9,
      items: 50,
      users: 700,
      metrics: scaled(1.5 / (1 + 3 * i)),
    }));
    return [name, { ...trial({ rank: 32 }, scaled(1)), byUserActivity, byItemPopularity }];
  });
  return { kind: 'evaluation', users: 1200, protocol, models: Object.fromEntries(models), comparisons };
}

export function clearWin(name = plain): EvaluationResult {
  const [als, popular] = [name('als'), name('popular')];
  return evaluation(
    { [popular]: { 'ndcg@10': 0.16, 'recall@100': 0.3 }, [als]: { 'ndcg@10': 0.2, 'recall@100': 0.5 } },
    [gap(popular, als, 'ndcg@10', -0.04, 0.0002), gap(popular, als, 'recall@100', -0.2, 0.0002)],
  );
}

export function regression(name = plain): RegressionEvaluationResult {
  const importance = { [name('age')]: about(0.05), [name('genre')]: about(0.31), [name('noise')]: about(-0.002, 0.01) };
  const forest = { ...trial({ trees: 50 }, { rmse: about(0.91) }), targetEncoded: [name('genre')], importance };
  const mean = { prediction: 3.5, metrics: { rmse: about(1.12) } };
  return {
    kind: 'regressionEvaluation',
    target: name('rating'),
    rows: 5000,
    mean,
    models: { [name('forest')]: forest },
    comparisons: [],
  };
}

export function indexes(name = plain): IndexesResult {
  const index = (speedup: number, overlap: number): IndexesResult['indexes'][string] => ({
    params: { trees: 10 },
    path: 'index',
    bytes: 2_400_000,
    buildSeconds: 3,
    speedup,
    overlap,
    queriesPerSecond: 900 * speedup,
    metrics: { 'ndcg@10': about(0.2 * overlap) },
  });
  const built = { [name('hnsw')]: index(14, 0.97), [name('annoy')]: index(4, 0.81), [name('ivf')]: index(25, 0.9) };
  return { kind: 'indexes', k: 10, users: 1000, items: 90_000, protocol, exact: index(1, 1), indexes: built };
}

export function model(name = plain): ModelResult {
  const items = (from: number, length: number): { item: string; name: string | null; score: number }[] =>
    Array.from({ length }, (_, i) => ({
      item: name(`a${from + i}`),
      name: i === 2 ? null : name(`Artist ${from + i}`),
      score: 1 - i / 20,
    }));
  const samples = [3, 40].map((size) => ({
    user: name(`u${size}`),
    items: size,
    history: items(0, Math.min(size, 10)),
    recommended: items(50, 10),
  }));
  return {
    kind: 'model',
    params: { rank: 32 },
    engine: 'native',
    engineReason: '',
    path: name('stages/model'),
    itemNames: null,
    rank: 32,
    users: 1204,
    items: 800,
    samples,
  };
}
