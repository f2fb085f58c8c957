import { als, csv, evaluate, fit, gridSearch, pipeline, popularity, splitPerUser } from 'recloom';

export function listens(path: string) {
  const table = csv(path, { listener: 'string', artist: 'string', plays: 'int' });
  return table.interactions({ user: 'listener', item: 'artist', value: 'plays' });
}

export function study(rows) {
  const plays = rows.weigh('log');
  const split = splitPerUser(plays, { validation: 0.15, test: 0.15, seed: 1 });
  // Enough iterations that a fault can meet a trial at work.
  const model = als({ feedback: 'implicit', alpha: 5, iterations: 80 });
  const search = gridSearch(model, { split, grid: { rank: [4, 6, 8, 12], reg: [0.03, 0.3] }, select: 'ndcg@10' });
  const test = evaluate({ als: search.best, popular: popularity() }, { split, metrics: ['ndcg@10', 'recall@20'] });
  return { search, test, model: fit(search.best, plays) };
}

export default pipeline('study', { path: '' }, ({ path }) => study(listens(path)));
