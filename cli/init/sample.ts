/** Made-up data for a project that starts without any. */
import { generateListens, listensAsCsv } from '../../pipelines/data/listens.js';
import type { Study } from './study.js';

export const SAMPLE_STUDY: Study = {
  source: 'csv',
  path: 'listens.csv',
  options: {},
  columns: new Map(Object.entries({ listener: 'string', artist: 'string', plays: 'int' })),
  roles: { user: 'listener', item: 'artist', value: 'plays' },
  feedback: 'implicit',
  counts: true,
  heldOut: 0.1,
};

export function sampleData(): string {
  return listensAsCsv(generateListens({ listeners: 500, artists: 600, genres: 10, seed: 1 }));
}
