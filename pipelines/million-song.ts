/**
 * Play counts with given splits: tuning implicit ALS, and three ways to prepare its training rows.
 * `make studies` writes the made-up data that this reads by default. For the real data, see docs/studies.md.
 */
import { als, evaluate, fit, gridSearch, loadModel, parquet, pipeline } from 'recloom';
import { popularity, recommend, splitGiven } from 'recloom';

const defaults = {
  train: '.recloom/from-make-studies/million-song/train.parquet',
  validation: '.recloom/from-make-studies/million-song/validation.parquet',
  test: '.recloom/from-make-studies/million-song/test.parquet',
  fraction: 0.2,
  full: false,
  /** The `path` of an earlier run's `model`, to recommend from in place of this run's. */
  saved: '',
};

const playsIn = (path: string) =>
  parquet(path, { user_id: 'string', track_id: 'string', count: 'int' }).interactions({
    user: 'user_id',
    item: 'track_id',
    value: 'count',
  });

export default pipeline('million-song', defaults, ({ fraction, full, saved, ...paths }) => {
  const [validation, test] = [playsIn(paths.validation), playsIn(paths.test)];
  const train = playsIn(paths.train).sample({ fraction, by: 'users', keepUsersOf: [validation, test] });
  const split = splitGiven({ train, validation, test });
  const metrics = ['map@500', 'ndcg@500', 'precision@10', 'precision@500'] as const;

  const alpha = full ? [0.01, 0.1, 1, 10, 30, 60] : [0.1, 1, 10];
  const search = gridSearch(als({ feedback: 'implicit' }), {
    split,
    grid: full
      ? { rank: [1, 10, 50, 100, 200], reg: [0, 0.01, 0.1, 1, 10], alpha }
      : { rank: [1, 10, 50], reg: [0.1, 1], alpha },
    select: 'map@500',
    metrics,
  });

  // Alpha multiplies the values, so each preparation needs its own. The held-out rows stay as they are.
  const preparations = gridSearch(search.best, {
    split,
    grid: {
      prepare: {
        raw: (rows) => rows,
        repeated: (rows) => rows.filter((row) => row.value > 1),
        log: (rows) => rows.weigh('log'),
      },
      alpha,
    },
    select: 'map@500',
    metrics,
  });

  // The saved model is fitted to the same rows as the tested one.
  const model = saved ? loadModel(saved) : fit(preparations.best, train.union(validation));

  return {
    search,
    preparations,
    test: evaluate({ raw: search.best, prepared: preparations.best, popular: popularity() }, { split, metrics }),
    model,
    lists: recommend(model, { k: 500, users: test.toTable() }),
  };
});
