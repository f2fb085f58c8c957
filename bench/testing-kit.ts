/** A small pipeline on the testing kit's warm session, against the first one. Run with `npx jiti bench/testing-kit.ts`. */
import { als, evaluate, pipeline, popularity, rows, splitPerUser } from '../index.js';
import { generateListens } from '../pipelines/data/listens.js';
import { formatSeconds } from '../report/format.js';
import { textTable } from '../report/text-table.js';
import { useSpark } from '../testing.js';

const WARM_RUNS = 7;
const TARGET_SECONDS = 3;

const spark = useSpark();

/** Each run has rows and a root of its own, so nothing is reused. */
async function secondsFor(seed: number): Promise<number> {
  const start = performance.now();
  const plays = rows(generateListens({ listeners: 30, artists: 60, genres: 3, seed }))
    .filter((row) => row.plays > 1)
    .interactions({ user: 'listener', item: 'artist', value: 'plays' });
  const split = splitPerUser(plays, { test: 0.2, seed });
  const test = evaluate({ als: als({ rank: 4 }), popular: popularity() }, { split, metrics: ['ndcg@10'] });
  await spark.run(pipeline('small', { test }));
  return (performance.now() - start) / 1000;
}

try {
  const first = await secondsFor(0);
  const warm: number[] = [];
  for (let seed = 1; seed <= WARM_RUNS; seed++) warm.push(await secondsFor(seed));

  const lines = textTable([
    ['run', 'time', 'against the first'],
    ['1, with the start', formatSeconds(first), ''],
    ...warm.map((seconds, index) => [`${index + 2}`, formatSeconds(seconds), `${(first / seconds).toFixed(1)}x`]),
  ]);
  const within = warm.filter((seconds) => seconds < TARGET_SECONDS).length;
  console.log(`${lines.join('\n')}\n${within} of ${WARM_RUNS} warm runs took under ${TARGET_SECONDS} s.`);
} finally {
  await spark.close();
}
