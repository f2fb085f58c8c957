/** The study that `script.py` does by hand. */
import { als, csv, gridSearch, pipeline, splitGiven } from 'recloom';

const defaults = { folder: '', mllib: false, ranks: [16, 64, 128], regs: [0.01, 0.1], alphas: [1, 10] };

export default pipeline('grid', defaults, ({ folder, mllib, ranks, regs, alphas }) => {
  const read = (file: string) =>
    csv(`${folder}/${file}`, { user: 'int', item: 'int', value: 'double' }).interactions({
      user: 'user',
      item: 'item',
      value: 'value',
    });

  const search = gridSearch(als({ feedback: 'implicit', iterations: 10, engine: mllib ? 'mllib' : 'auto' }), {
    split: splitGiven({ train: read('train.csv'), validation: read('held_out.csv') }),
    grid: { rank: ranks, reg: regs, alpha: alphas },
    select: 'ndcg@100',
    metrics: ['precision@100', 'mapAll@100'],
    // MLlib's recommendations include what a user has seen.
    excludeSeen: false,
  });

  return { search };
});
