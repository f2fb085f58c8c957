/** A study of Last.fm's play counts, with eight trials. `speed/commands.py` times it. */
import { als, csv, evaluate, fit, gridSearch, pipeline, popularity, splitPerUser } from 'recloom';

export default pipeline('music', { path: 'user_artists.dat', save: false }, ({ path, save }) => {
  const plays = csv(path, { userID: 'string', artistID: 'string', weight: 'double' })
    .filter((row) => row.weight > 1)
    .interactions({ user: 'userID', item: 'artistID', value: 'weight' })
    .keep({ minPerUser: 5 })
    .weigh('log');

  const split = splitPerUser(plays, { validation: 0.1, test: 0.1, seed: 1 });

  const search = gridSearch(als({ feedback: 'implicit', iterations: 10 }), {
    split,
    grid: { rank: [16, 64], reg: [0.01, 0.1], alpha: [1, 10] },
    select: 'ndcg@10',
  });

  const test = evaluate({ als: search.best, popular: popularity() }, { split, metrics: ['ndcg@10', 'recall@100'] });

  return { search, test, ...(save && { model: fit(search.best, plays) }) };
});
