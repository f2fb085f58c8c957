import { join } from 'node:path';
import { als, csv, rows, splitPerUser } from 'recloom';
import { folderWith } from '../../support/cli.js';
import { listensCsv } from '../../support/listens.js';

const data = folderWith({ 'listens.csv': listensCsv });

export const read = (file) =>
  csv(file, { listener: 'string', artist: 'string', plays: 'int' }).interactions({
    user: 'listener',
    item: 'artist',
    value: 'plays',
  });
export const plays = read(join(data, 'listens.csv'));
export const split = splitPerUser(plays, { validation: 0.15, test: 0.15, seed: 1 });
export const model = als({ rank: 6, reg: 0.3, iterations: 5 });
export const select = 'ndcg@10';

export const warned = (report, code) => report.warnings.filter((warning) => warning.code === code);
export const ran = (report) => report.stages.filter(({ status }) => status === 'ran').map(({ name }) => name);
export const values = (metrics) =>
  Object.fromEntries(Object.entries(metrics).map(([name, { value }]) => [name, value]));

/** From text such as 'ann a 5, bob b 1'. */
export function pairs(text) {
  const cells = text.split(',').map((entry) => entry.trim().split(' '));
  return rows(cells.map(([user, item, value = 1]) => ({ user, item, value: Number(value) }))).interactions({
    user: 'user',
    item: 'item',
    value: 'value',
  });
}
