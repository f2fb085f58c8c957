import { afterEach, expect, jest, test } from '@jest/globals';
import { showProgress } from '../../cli/progress.js';

const best = { metric: 'ndcg@10', value: 0.21234, params: { rank: 64 } };
const trial = { event: 'trialFinished', stage: 'search', status: 'ran', done: 3, total: 8, best, secondsLeft: 75 };
const finished = (stage, status) => ({ event: 'stageFinished', stage, status, rows: 1234, seconds: 2 });

function watch(options) {
  const written = [];
  return { written, ...showProgress({ write: (text) => written.push(text), ...options }) };
}

afterEach(() => {
  jest.useRealTimers();
  jest.restoreAllMocks();
});

test('a pipe gets a line for each thing that ran', () => {
  const { written, onEvent } = watch({ isTTY: false });
  [finished('old', 'reused'), finished('split', 'ran'), trial, finished('search', 'ran')].forEach(onEvent);
  expect(written).toEqual([
    'split: 1,234 rows in 2.0 s\n',
    'search: trial 3 of 8, about 1 min 15 s left, best ndcg@10 0.2123 (rank 64)\n',
    'search: done in 2.0 s\n',
  ]);
});

test('once a trial has failed, that search’s best is partial', () => {
  const { written, onEvent } = watch({ isTTY: false });
  [trial, { ...trial, status: 'failed' }, trial, { ...trial, stage: 'other' }].forEach(onEvent);
  expect(written.map((line) => line.endsWith(', partial search\n'))).toEqual([false, true, true, false]);
});

test('a terminal gets one line that is redrawn, never wraps, and is erased at the end', () => {
  jest.useFakeTimers();
  jest.replaceProperty(process, 'env', { TERM: 'xterm' });
  const { written, onEvent, close } = watch({ isTTY: true, columns: 60 });
  [
    { event: 'started', stages: 4 },
    finished('split', 'ran'),
    { event: 'stageStarted', stage: 'search' },
    trial,
  ].forEach(onEvent);
  jest.advanceTimersByTime(100);
  close();
  expect(written.map((text) => text.replace('\r\x1b[2K', '|'))).toEqual([
    '|✓ split: 1,234 rows in 2.0 s\n',
    '|⠋ [2/4] 0.1 s  search: trial 3 of 8, about 1 min 15 s left,',
    '|',
  ]);
});
