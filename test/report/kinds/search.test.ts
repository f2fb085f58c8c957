import { expect, test } from '@jest/globals';
import { RESULT_KINDS } from '../../../report/kinds/registry.js';
import { about, search } from '../support/results.js';

/** Each chart's title, with the heights of its points. */
function chartsOf(points) {
  const base = search();
  const trials = points.map(([trees, depth], index) => ({
    ...base.trials[0],
    params: { trees, depth },
    metrics: { [base.select]: about(1 / (index + 1)) },
    seconds: { fit: trees * depth, score: 1 },
  }));
  const blocks = RESULT_KINDS.search.section.blocks({
    ...base,
    varied: ['trees', 'depth'],
    trials,
    best: { ...trials[0], trial: 0 },
  });
  const { figures } = blocks.find(({ kind }) => kind === 'gallery');
  return Object.fromEntries(figures.map(({ title, plot }) => [title, plot.points?.map(({ y }) => y)]));
}

test('one parameter at a time is drawn with the others held still, and with its cost', () => {
  expect(
    chartsOf([
      [2, 8],
      [2, 4],
      [5, 4],
      [9, 4],
    ]),
  ).toEqual({
    'ndcg@10 against trees': [1 / 2, 1 / 3, 1 / 4],
    'Time against trees': [8, 20, 36],
    'ndcg@10 against depth': [1, 1 / 2],
    'Time against depth': [16, 8],
    'Quality against time': [1, 1 / 2, 1 / 3, 1 / 4],
  });
});

test('a trial with more threads takes no other’s place on a line of times', () => {
  const base = search();
  // The best first: trees, depth, threads and seconds.
  const trials = [
    [9, 4, 8, 1],
    [5, 4, 1, 5],
    [2, 4, 1, 2],
    [2, 8, 1, 3],
  ].map(([trees, depth, threads, fit], index) => ({
    ...base.trials[0],
    ...{ params: { trees, depth }, threads, seconds: { fit, score: 1 } },
    metrics: { [base.select]: about(1 / (index + 1)) },
  }));
  const blocks = RESULT_KINDS.search.section.blocks({
    ...base,
    varied: ['trees', 'depth'],
    trials,
    best: { ...trials[0], trial: 0 },
  });
  const { figures } = blocks.find(({ kind }) => kind === 'gallery');
  for (const title of ['Quality against time', 'Time against trees']) {
    const { points } = figures.find((figure) => figure.title === title).plot;
    expect(points.filter(({ frontier }) => frontier).map(({ group }) => group)).toEqual([
      '8 threads',
      '1 thread',
      '1 thread',
    ]);
  }
});

test('a grid is drawn whole, with a heat map', () => {
  const charts = chartsOf([
    [2, 8],
    [2, 4],
    [5, 4],
    [5, 8],
  ]);
  expect(charts['ndcg@10 against trees']).toHaveLength(4);
  expect(Object.keys(charts)).toContain('ndcg@10 by trees and depth');
});
