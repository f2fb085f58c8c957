import {
  als,
  csv,
  embed,
  evaluate,
  fit,
  graph,
  gridSearch,
  pipeline,
  popularity,
  profile,
  splitPerUser,
} from 'recloom';

export default pipeline('demo', { folder: '.recloom/demo', ranks: [4, 8, 32] }, ({ folder, ranks }) => {
  const plays = csv(`${folder}/listens.csv`, { listener: 'string', artist: 'string', plays: 'int' })
    .interactions({ user: 'listener', item: 'artist', value: 'plays' })
    .keep({ minPerUser: 5 })
    .weigh('log');

  const artists = csv(`${folder}/artists.csv`, { artist: 'string', name: 'string', genre: 'string' }).rename({
    artist: 'item',
  });

  const split = splitPerUser(plays, { validation: 0.1, test: 0.1, seed: 1 });

  const search = gridSearch(als({ feedback: 'implicit', alpha: 5 }), {
    split,
    grid: { rank: ranks, reg: [0.03, 0.3, 3] },
    select: 'ndcg@10',
  });

  const test = evaluate({ als: search.best, popular: popularity() }, { split, metrics: ['ndcg@10', 'recall@100'] });
  const model = fit(search.best, split, { itemNames: artists });

  return {
    search,
    test,
    model,
    profile: profile(plays),
    graph: graph(plays, { itemNames: artists, pairs: true }),
    embedding: embed(model, { method: 'pca', labels: { by: 'genre', from: artists } }),
  };
});
