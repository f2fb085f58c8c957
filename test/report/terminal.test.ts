import { expect, test } from '@jest/globals';
import { terminalReport } from '../../report/terminal.js';
import { emptyReport } from '../../runner/build-report.js';
import { graph } from './support/analyses.js';

const protocol = {
  excludeSeen: false,
  relevantFrom: 3,
  candidates: 'heldOut',
  users: 1200,
  coldUsers: 4,
  pairs: 9000,
  coldPairs: 17,
};
const shown = (parts) => terminalReport({ ...emptyReport('study', 'id'), ...parts }).split('\n');

test('a search shows its trials, its failures, its winner and who was scored', () => {
  const metrics = { rmse: { value: 0.87254, sd: 0.004, interval: null } };
  const trials = [
    { params: { reg: 0 }, status: 'failed', error: { code: 'singular-system' } },
    { params: { reg: 0.15 }, status: 'ran', engine: 'native', seconds: { fit: 1.26, score: 1 }, metrics },
  ];
  const cv = {
    kind: 'search',
    select: 'rmse',
    varied: ['reg'],
    folds: 5,
    protocol,
    trials,
    best: { trial: 1, metrics },
  };
  expect(shown({ results: { cv } })).toEqual([
    'cv: 2 trials over 5 folds; * is the best by rmse',
    '     reg   rmse                fit time  engine  caveats',
    '     0     failed: singular-system',
    '  *  0.15  0.8725 (sd 0.0040)  1.3 s     native  partial search',
    '  1,200 users scored, 4 left out as cold; 17 of 9,000 held-out pairs cold.',
    '',
  ]);
});

test('many metrics go down the page rather than across it, above the rules of ranking', () => {
  const metrics = Object.fromEntries(
    ['auc', 'mpr', 'mae', 'hits@5'].map((name, index) => [name, { value: 10 ** index, interval: null }]),
  );
  const test = {
    kind: 'evaluation',
    protocol,
    models: { als: { metrics, seconds: { fit: 2, score: 0.25 } } },
    comparisons: [],
  };
  expect(shown({ results: { test } }).slice(1, 9)).toEqual([
    '  metric      als',
    '  auc         1.0000',
    '  mpr         10.00',
    '  mae         100.00',
    '  hits@5      1,000',
    '  fit time    2.0 s',
    '  score time  250 ms',
    '  1,200 users scored, 4 left out as cold; held-out items ranked, seen items kept, relevant from 3; 17 of 9,000 held-out pairs cold.',
  ]);
});

test('a graph shows its rankings side by side, a few pairs of each group, and the groups without any', () => {
  const network = graph((name) => name.replace('Artist 1', 'A'.repeat(40)));
  network.pairs.groups.push({ value: 'NO', users: 1, top: [] });
  const lines = shown({ results: { network } });
  expect(lines[1]).toMatch(/^ +Items with the most users +PageRank, user → item +PageRank, two-way$/);
  expect(lines[2]).toMatch(/^ {2}1 +A{27}… 600 +A{27}… 0\.02 +A{27}… 0\.02$/);
  expect(lines.filter((line) => line.startsWith('  SE '))).toHaveLength(3);
  expect(lines).toContain('  no pairs for NO (1 user)');
});

test("users' text cannot steer the terminal", () => {
  expect(shown({ warnings: [{ stage: 'read', message: 'a\x1b[2Jb\nc' }] })[1]).toBe('  - read: a\\x1b[2Jb\\x0ac');
});
