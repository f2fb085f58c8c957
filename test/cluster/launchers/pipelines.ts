import { expect } from '@jest/globals';
import { als, csv, evaluate, gridSearch, pipeline, popularity, splitPerUser } from 'recloom';

/** A whole study, small enough to be run on every platform. */
export const study = pipeline('study', { path: 'listens.csv' }, ({ path }) => {
  const plays = csv(path, { listener: 'string', artist: 'string', plays: 'int' })
    .interactions({ user: 'listener', item: 'artist', value: 'plays' })
    .weigh('log');
  const split = splitPerUser(plays, { validation: 0.1, test: 0.1, seed: 1 });
  const search = gridSearch(als({ feedback: 'implicit', rank: 8 }), {
    split,
    grid: { reg: [0.1, 1] },
    select: 'ndcg@10',
  });
  return { test: evaluate({ als: search.best, popular: popularity() }, { split, metrics: ['ndcg@10'] }) };
});

/** The least that reads and writes. */
export const reading = pipeline('reading', { path: 'listens.csv' }, ({ path }) => ({
  listens: csv(path, { listener: 'string', plays: 'int' }),
}));

/** Every stage has the same rows, and every metric of the evaluation is within 1%. */
export function expectSameResults(report, expected) {
  const counts = ({ stages }) => stages.map(({ name, rows }) => [name, rows]);
  expect(counts(report)).toEqual(counts(expected));
  expect(report.results.test.protocol).toEqual(expected.results.test.protocol);
  for (const [name, { metrics, params }] of Object.entries(expected.results.test.models)) {
    expect(report.results.test.models[name].params).toEqual(params);
    for (const [metric, { value }] of Object.entries(metrics)) {
      expect(Math.abs(report.results.test.models[name].metrics[metric].value / value - 1)).toBeLessThan(0.01);
    }
  }
}

export async function until(condition) {
  while (!(await condition())) await new Promise((resolve) => setTimeout(resolve, 20));
}

export const failureOf = (running) =>
  running.then(
    () => {
      throw new Error('It did not fail.');
    },
    (error) => error,
  );
