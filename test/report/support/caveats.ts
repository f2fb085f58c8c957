/** A report in which every kind of result has a caveat. */
import type { Caveat, WithCaveats } from '../../../report/results.js';
import type { Report } from '../../../report/types.js';
import { scaling } from './analyses.js';
import { fullReport } from './reports.js';
import { clearWin, indexes, model, regression, search } from './results.js';

export const LEAK: Caveat = {
  code: 'held-out-rows-in-fit',
  rows: 412,
  message: '412 held-out rows were among the training rows. Prepare only the rows that the step is given.',
};

export function leaking<Leaking extends object>(value: Leaking): Leaking & WithCaveats {
  return { ...value, caveats: [LEAK] };
}

/** The result with a leak in the model of that name, or else in all. */
export function leakIn<Result extends { readonly models: object }>(result: Result, only?: string): Result {
  const models = Object.entries(result.models as Record<string, object>).map(
    ([name, each]) => [name, name === (only ?? name) ? leaking(each) : each] as const,
  );
  return { ...result, models: Object.fromEntries(models) };
}

export function leakingReport(): Report {
  const grid = search();
  const trials = grid.trials.map((trial) => (trial.params.prepare === 'log' ? leaking(trial) : trial));
  return {
    ...fullReport(),
    warnings: [{ code: LEAK.code, message: LEAK.message, stage: 'test' }],
    results: {
      search: { ...grid, trials: trials.map((trial, index) => ({ ...trial, threads: index < 12 ? 1 : 4 })) },
      test: leakIn(clearWin(), 'als'),
      regression: leakIn(regression()),
      scaling: leakIn(scaling()),
      indexes: leaking(indexes()),
      model: leaking(model()),
    },
  };
}
