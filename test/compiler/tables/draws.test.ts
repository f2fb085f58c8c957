import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { Draws } from '../../../compiler/tables/draws.js';

const vectors = JSON.parse(readFileSync(new URL('../../vectors/draws.json', import.meta.url), 'utf8'));

test.each(vectors)(
  '$of is written in the form from which the job reads its seed',
  ({ operation, earlier, seed, sql }) => {
    expect(new Draws(operation, seed, { draws: earlier }).hash('row', 'ids')).toBe(sql);
  },
);
