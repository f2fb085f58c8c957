/**
 * Stores one of everything. A local file counts by its content, so its keys hold no path.
 * Once released, this file never changes.
 */
import { fileURLToPath } from 'node:url';
import * as r from 'recloom';

const listens = Array.from({ length: 480 }, (_, n) => {
  const user = n % 40;
  return { user: `u${user}`, item: (user % 4) * 10 + ((user * 7 + Math.floor(n / 40) ** 2) % 13), plays: 1 + (n % 9) };
});

export default r.pipeline('stored', { ranks: [2, 4], k: 3 }, ({ ranks, k }) => {
  const table = r.rows(listens);
  const plays = table.interactions({ user: 'user', item: 'item', value: 'plays' }).keep({ minPerUser: 2 }).weigh('log');
  const split = r.splitPerUser(plays, { validation: 0.2, test: 0.2, seed: 1 });
  const metrics = ['ndcg@5'] as const;
  const search = r.gridSearch(r.als({ iterations: 4 }), { split, grid: { rank: ranks }, select: 'ndcg@5' });
  const itemNames = r.csv(fileURLToPath(new URL('names.csv', import.meta.url)), { item: 'int', name: 'string' });
  const model = r.fit(r.als({ rank: 4, iterations: 4 }), plays, { itemNames });
  const indexes = { trees: r.annoy({ trees: 2 }), cells: r.ivf({ lists: 2, probes: 2 }) };
  const rowSplit = r.splitRandom(table, { validation: 0.2, test: 0.2, seed: 1 });
  const forest = r.randomForest({ target: 'plays', features: ['item'], trees: 2 });
  const depths = r.gridSearch(forest, { split: rowSplit, grid: { depth: [2] }, select: 'rmse' });
  return {
    search,
    test: r.evaluate({ als: r.als({ rank: 4, iterations: 4 }), popular: r.popularity() }, { split, metrics }),
    model,
    lists: r.recommend(model, { k }),
    nearLists: r.recommend(model, { k, index: indexes.trees }),
    cellLists: r.recommend(model, { k, index: indexes.cells }),
    indexes: r.compareIndexes(model, { indexes, k: 3 }),
    depths,
    errors: r.evaluate({ forest: depths.best }, { split: rowSplit, metrics: ['rmse'] }),
    profile: r.profile(plays),
    graph: r.graph(plays),
    picture: r.embed(model),
    growth: r.scaling({ popular: r.popularity() }, { split, fractions: [1], repeats: 1, metrics }),
  };
});
