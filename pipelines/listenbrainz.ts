/**
 * Listen events as implicit feedback: ALS beside LightFM and popularity, and Annoy beside exact search.
 * `make studies` writes the made-up data that this reads by default. For the real data, see docs/studies.md.
 */
import { als, annoy, compareIndexes, evaluate, fit, gridSearch, lightfm } from 'recloom';
import { parquet, pipeline, popularity, splitGiven } from 'recloom';

const defaults = {
  train: '.recloom/from-make-studies/listenbrainz/train.parquet',
  test: '.recloom/from-make-studies/listenbrainz/test.parquet',
  fraction: 0.5,
  full: false,
};

const listensIn = (path: string) =>
  parquet(path, { user_id: 'long', recording_msid: 'string', timestamp: 'timestamp' }).interactions({
    user: 'user_id',
    item: 'recording_msid',
    time: 'timestamp',
  });

export default pipeline('listenbrainz', defaults, ({ train, test, fraction, full }) => {
  // Events are split first and counted after, so a replayed track can be on both sides.
  const given = splitGiven({
    train: listensIn(train).sample({ fraction }).keep({ minPerUser: 50 }),
    test: listensIn(test),
  }).merge('count');
  const split = given.withValidation({ share: 0.2 });
  const scoring = { excludeSeen: false, metrics: ['ndcg@100', 'precision@100', 'map@100'] } as const;

  const alsSearch = gridSearch(als({ feedback: 'implicit' }), {
    split,
    ...scoring,
    grid: full
      ? { rank: [10, 30, 50, 100], reg: [0.005, 0.05, 0.1], alpha: [1, 5, 20] }
      : { rank: [10, 30, 100], reg: [0.005, 0.1], alpha: [1, 5] },
    select: 'ndcg@100',
  });

  const lightfmSearch = gridSearch(lightfm({ loss: 'warp' }), {
    split,
    ...scoring,
    grid: full
      ? { rank: [20, 30, 40, 50], userPenalty: [0, 1e-6, 1e-5, 1e-4] }
      : { rank: [20, 50], userPenalty: [0, 1e-4] },
    select: 'ndcg@100',
  });

  const models = { als: alsSearch.best, lightfm: lightfmSearch.best, popular: popularity({ by: 'users' }) };
  const model = fit(alsSearch.best, given.train);

  return {
    alsSearch,
    lightfmSearch,
    test: evaluate(models, { split, ...scoring }),
    model,
    annoy: compareIndexes(model, {
      indexes: { trees50: annoy({ trees: 50 }), trees100: annoy({ trees: 100 }), trees200: annoy({ trees: 200 }) },
      k: 100,
      heldOut: given.test,
      ...scoring,
    }),
  };
});
