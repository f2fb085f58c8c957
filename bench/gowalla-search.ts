/**
 * How good a model a search finds on Gowalla, in the LightGCN paper's split. Every choice is made on a validation part
 * of the training set. Run it with: node dist/cli/main.js run bench/gowalla-search.ts
 */
import { als, csv, evaluate, gridSearch, type Interactions, pipeline, popularity, splitGiven } from 'recloom';

export default pipeline('gowalla', { folder: '../shared/data/gowalla' }, ({ folder }) => {
  const part = (name: string): Interactions =>
    csv(`${folder}/${name}.tsv.gz`, { user: 'int', item: 'int' }).interactions({ user: 'user', item: 'item' });
  const split = splitGiven({ train: part('train'), test: part('test') }).withValidation({ share: 0.1, seed: 1 });
  const select = 'recall@20';

  // High ranks are dear, so the other parameters are settled at a low one first.
  const weights = gridSearch(als({ rank: 256 }), { split, grid: { reg: [0.5, 1, 2], alpha: [20, 40, 80] }, select });
  const ranks = gridSearch(weights.best, { split, grid: { rank: [256, 512] }, select });

  const metrics = [select, 'ndcg@20'] as const;
  return { weights, ranks, test: evaluate({ als: ranks.best, popular: popularity() }, { split, metrics }) };
});
