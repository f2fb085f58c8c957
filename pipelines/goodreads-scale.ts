/**
 * Ratings at scale: cross-validated ALS, and its time and accuracy beside LightFM's as the data grows.
 * `make studies` writes the made-up data that this reads by default. For the real data, see docs/studies.md.
 */
import { als, biases, csv, evaluate, folds, gridSearch, lightfm, pipeline, scaling, splitByUser } from 'recloom';

const defaults = {
  interactions: '.recloom/from-make-studies/goodreads/interactions.csv',
  out: '.recloom/exports/goodreads-scale',
  /** The share of the users to study, and the shares of those to time the models on. */
  fraction: 0.1,
  growth: [0.25, 1],
  ranks: [10, 20],
  regs: [0.1, 0.5],
  iterations: 10,
  repeats: 2,
};

export default pipeline('goodreads-scale', defaults, (params) => {
  const ratings = csv(params.interactions, { user_id: 'int', book_id: 'int', is_read: 'boolean', rating: 'double' })
    .filter((row) => row.is_read && row.rating > 0) // A 0 is no rating.
    .interactions({ user: 'user_id', item: 'book_id', value: 'rating' })
    .sample({ fraction: params.fraction, by: 'users' })
    .keep({ minPerUser: 10 });

  const split = splitByUser(ratings, { test: 0.2, returned: 0.5 });

  const search = gridSearch(als({ feedback: 'explicit', iterations: params.iterations }), {
    split: folds(split, { count: 5, by: 'users' }),
    grid: { rank: params.ranks, reg: params.regs },
    select: 'rmse',
  });

  // Sorting a reader's own held-out books is far easier than finding them among all. Both are shown.
  const models = { als: search.best, biases: biases() };
  const liked = { split, relevantFrom: 3 };
  const ownBooks = evaluate(models, { ...liked, candidates: 'heldOut', metrics: ['rmse', 'rmse@500', 'map@500'] });
  const allBooks = evaluate(models, { ...liked, candidates: 'all', metrics: ['map@500'] });

  const growth = scaling(
    { als: search.best, lightfm: lightfm({ loss: 'warp' }) },
    { ...liked, fractions: params.growth, repeats: params.repeats, metrics: ['map@50'] },
  );

  return {
    search,
    ownBooks,
    allBooks,
    growth,
    parquet: ratings.export(`${params.out}/parquet`, { format: 'parquet' }),
    csv: ratings.export(`${params.out}/csv`, { format: 'csv' }),
  };
});
