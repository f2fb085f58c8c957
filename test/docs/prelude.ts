/** The names that the manual's fragments take for granted. */
import { als, csv, fit, splitPerUser } from 'recloom';

export const plays = csv('plays.csv', { user: 'string', item: 'string', count: 'int', at: 'timestamp' }).interactions({
  user: 'user',
  item: 'item',
  value: 'count',
  time: 'at',
});
export const people = csv('people.csv', { user: 'string', gender: 'string?', country: 'string?', age: 'int?' });
export const itemNames = csv('artists.csv', { item: 'string', name: 'string' });
export const split = splitPerUser(plays, { validation: 0.1, test: 0.1 });
export const model = fit(als(), plays);
