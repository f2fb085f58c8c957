import fc from 'fast-check';
import { withMicroseconds } from './spark.js';

export const COLUMNS = {
  plays: 'int',
  skips: 'int',
  age: 'int?',
  weight: 'double',
  score: 'double',
  rating: 'double?',
  ratio: 'double',
  rate: 'double?',
  id: 'long',
  bytes: 'long',
  parent: 'long?',
  name: 'string',
  title: 'string',
  country: 'string?',
  code: 'string',
  liked: 'boolean',
  paid: 'boolean?',
  time: 'timestamp',
  joined: 'timestamp',
  left: 'timestamp?',
  tags: 'map<int>',
  notes: 'map<string?>?',
  'odd `name`': 'int',
};

/** The columns that may hold NaN and the infinities. */
export const COMPUTED = ['ratio', 'rate'];

export function rowFunction(fn, argument?) {
  return { kind: 'function', source: String(fn), argument, at: { file: 'study.ts', line: 10 } };
}

const edges = (...values) => ({ arbitrary: fc.constantFrom(...values), weight: 4 });
const orNull = (arbitrary) => fc.option(arbitrary, { freq: 3 });

const int = fc.oneof(edges(0, 0, 1, -1, 2, -2, 3, 10, 2 ** 31 - 1, -(2 ** 31)), fc.integer());
const finite = fc.oneof(
  edges(0, -0, 1, -1, 0.5, -0.5, 1.5, 2.5, -2.5, 0.1, -0.2, 0.49999999999999994, 2 ** 52 + 1, 1e300, -1e308, 5e-324),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
);
const double = fc.oneof(finite, fc.constantFrom(NaN, NaN, Infinity, -Infinity, 0, -0));
const smallLong = fc.bigInt(-5n, 5n);
const characters = [..."aAb|. \t\n\u00a0\ufeff\u0085ßİé%_\\'\uff5e😀"];
const text = fc.oneof(
  fc.constantFrom('', 'a', 'SE', 'null'),
  fc.string({ unit: fc.constantFrom(...characters), maxLength: 4 }),
);
const date = fc
  .tuple(
    fc.oneof(
      fc.constantFrom(0, -1, 1, Date.UTC(2024, 1, 29)),
      fc.integer({ min: Date.UTC(1000, 0), max: Date.UTC(9999, 0) }),
    ),
    fc.constantFrom(0, 0, 1, 999),
  )
  .map(([time, microseconds]) => withMicroseconds(time, microseconds));
const mapOf = (entry) => fc.dictionary(fc.constantFrom('a', 'SE', '', '1'), entry);

const row = fc.record({
  plays: int,
  skips: int,
  age: orNull(int),
  weight: finite,
  score: finite,
  rating: orNull(finite),
  ratio: double,
  rate: orNull(double),
  id: fc.oneof(smallLong, fc.constantFrom(2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n))),
  bytes: smallLong,
  parent: orNull(smallLong),
  name: text,
  title: text,
  country: orNull(text),
  code: fc.string({ unit: fc.constantFrom(...'abcé日'), maxLength: 5 }),
  liked: fc.boolean(),
  paid: orNull(fc.boolean()),
  time: date,
  joined: date,
  left: orNull(date),
  tags: mapOf(int),
  notes: orNull(mapOf(orNull(text))),
  'odd `name`': int,
});

export const SEED = Number(process.env.RECLOOM_TEST_SEED ?? 1);
export const ROWS = fc.sample(row, { seed: SEED, numRuns: 300, unbiased: true });
