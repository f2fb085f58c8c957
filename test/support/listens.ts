import { rows } from 'recloom';
import { generateListens, listensAsCsv } from '../../pipelines/data/listens.js';

/** A few thousand play counts in which tastes matter, so that a sound model beats popularity. */
export const listens = generateListens({ listeners: 200, artists: 300, genres: 6, seed: 7 });

export const listensCsv = listensAsCsv(listens);

export const plays = rows(listens).interactions({ user: 'listener', item: 'artist', value: 'plays' });
