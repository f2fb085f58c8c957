import { expect, test } from '@jest/globals';
import { rows } from 'recloom';
import { useSpark } from 'recloom/testing';

const spark = useSpark();

test('every type of value comes back as it went in', async () => {
  const given = [
    { text: 'a', int: 1, long: 2n ** 62n + 1n, double: 0.1, flag: true, time: new Date(-1), map: { x: 1, y: null } },
    { text: null, int: null, long: null, double: null, flag: null, time: null, map: null },
  ];
  expect(await spark.collect(rows(given))).toEqual(given);
});
