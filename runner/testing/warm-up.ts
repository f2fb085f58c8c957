import { als } from '../../dsl/als.js';
import { evaluate } from '../../dsl/evaluate.js';
import { pipeline, type Pipeline } from '../../dsl/pipeline.js';
import { popularity } from '../../dsl/popularity.js';
import { rows } from '../../dsl/sources.js';
import { splitPerUser } from '../../dsl/splitters.js';

/** Loads what most pipelines need, from the parser of row functions to the kernels, so that no test pays for it. */
export function warmUp(): Pipeline {
  const plays = rows(Array.from({ length: 30 }, (_, index) => ({ user: `u${index % 5}`, item: `i${index % 7}` })))
    .filter((row) => row.item !== 'i0')
    .interactions({ user: 'user', item: 'item' });
  const split = splitPerUser(plays, { test: 0.4 });
  const test = evaluate({ als: als({ rank: 2 }), popular: popularity() }, { split, metrics: ['ndcg@10'] });
  return pipeline('warm-up', { test });
}
