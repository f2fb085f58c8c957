import { join } from 'node:path';
import { csv } from 'recloom';
import { folderWith } from '../../support/cli.js';

/** Numbers from [0, 1), by Park and Miller's generator. */
export function seeded(seed) {
  let state = seed * 7919;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

export const DAYS = 10;

/** Each listener plays one artist a day, often one that they have played before, and with the same count. */
export function generate(seed) {
  const random = seeded(seed);
  return Array.from({ length: 24 * DAYS }, (_, row) => {
    const [listener, day] = [Math.floor(row / DAYS), row % DAYS];
    const artist = (listener % 3) * 8 + Math.floor(random() * 12);
    const at = new Date(Date.UTC(2020, 0, 1 + day)).toISOString();
    const plays = 1 + Math.floor(random() * 2);
    return { listener: `u${listener}`, artist: `a${artist}`, genre: `g${artist % 3}`, plays, day, at };
  });
}

export const COLUMNS = {
  listener: 'string',
  artist: 'string',
  genre: 'string',
  plays: 'int',
  day: 'int',
  at: 'timestamp',
};
export const ROLES = { user: 'listener', item: 'artist', value: 'plays' };

export function fileOf(events, header = Object.keys(events[0])) {
  const text = [header, ...events.map(Object.values)].map((cells) => `${cells.join(',')}\n`).join('');
  return join(folderWith({ 'events.csv': text }), 'events.csv');
}

export const tableOf = (events) => csv(fileOf(events), COLUMNS);

/** Such as { 'partial-search': undefined, 'held-out-rows-in-fit': 3 }. */
export const caveatsOf = ({ caveats = [] }) => Object.fromEntries(caveats.map(({ code, rows }) => [code, rows]));
