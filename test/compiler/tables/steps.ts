import { rows } from 'recloom';
import { testCases } from './support/cases.js';
import { groups, sum } from './support/collect.js';

const PLAYS = [
  { who: 'ada', song: 1, plays: 2_000_000_000, rating: 4.5, bytes: 2n ** 60n },
  { who: 'ada', song: 2, plays: 2_000_000_000, rating: null, bytes: 1n },
  { who: 'bo', song: 1, plays: 1, rating: null, bytes: 2n },
  { who: 'bo', song: 1, plays: 1, rating: null, bytes: 2n },
  { who: null, song: 3, plays: 7, rating: 1, bytes: 3n },
  { who: 'cy', song: 3, plays: 5, rating: 2, bytes: 4n },
];
const HOMES = [
  { who: 'ada', home: 'SE' },
  { who: 'ada', home: 'NO' },
  { who: 'bo', home: 'FI' },
  { who: null, home: 'DK' },
  { who: 'di', home: 'IS' },
];
const TAGS = [{ rock: 2, jazz: 9 }, { pop: 3, folk: 3, none: null }, { none: null }, {}, null];

const plays = rows(PLAYS);
const homes = rows(HOMES);
const homesOf = (play) => HOMES.filter(({ who }) => who !== null && who === play.who);
const joined = (play) => homesOf(play).map(({ home }) => ({ ...play, home }));

function totals(own) {
  const rated = own.map(({ rating }) => rating).filter((rating) => rating !== null);
  return {
    who: own[0].who,
    rows: own.length,
    songs: new Set(own.map(({ song }) => song)).size,
    plays: sum(own.map((row) => row.plays)),
    most: Math.max(...own.map((row) => row.plays)),
    least: rated.length > 0 ? Math.min(...rated) : null,
    mean: rated.length > 0 ? sum(rated) / rated.length : null,
    bytes: own.reduce((total, { bytes }) => total + bytes, 0n),
  };
}

/** Each step: its table, its SQL, and what JavaScript makes of the same rows. */
const CASES = {
  filter: [
    plays.filter((row, least) => row.plays > least, 1),
    'SELECT * FROM input WHERE `plays` > 1',
    PLAYS.filter((row) => row.plays > 1),
  ],
  'a filter that keeps nothing': [plays.filter((row) => row.song < 0), 'WHERE `song` < 0', []],
  derive: [
    plays.derive((row) => ({ song: row.song > 1, next: row.song / 2 })),
    '`song` > 1 AS `song`',
    PLAYS.map((row) => ({ ...row, song: row.song > 1, next: row.song / 2 })),
  ],
  select: [
    plays.select('song', 'who'),
    'SELECT `song`, `who` FROM input',
    PLAYS.map(({ song, who }) => ({ song, who })),
  ],
  'rename, swapping two names': [
    homes.rename({ who: 'home', home: 'who' }),
    'SELECT `who` AS `home`, `home` AS `who` FROM input',
    HOMES.map(({ who, home }) => ({ home: who, who: home })),
  ],
  'inner join': [plays.join(homes, { on: 'who' }), 'FROM input JOIN other USING (`who`)', PLAYS.flatMap(joined)],
  'left join': [
    plays.join(homes, { on: 'who', how: 'left' }),
    'LEFT JOIN',
    PLAYS.flatMap((play) => (homesOf(play).length > 0 ? joined(play) : { ...play, home: null })),
  ],
  'semi join': [
    plays.join(homes, { on: 'who', how: 'semi' }),
    'LEFT SEMI JOIN',
    PLAYS.filter((play) => homesOf(play).length > 0),
  ],
  'anti join': [
    plays.join(homes, { on: 'who', how: 'anti' }),
    'LEFT ANTI JOIN',
    PLAYS.filter((play) => homesOf(play).length === 0),
  ],
  'a join with itself on two keys': [
    homes.join(
      homes.derive((row) => ({ again: row.home })),
      { on: ['who', 'home'] },
    ),
    'USING (`who`, `home`)',
    HOMES.filter(({ who }) => who !== null).map((row) => ({ ...row, again: row.home })),
  ],
  'union, by name and widening': [
    rows([{ a: 1, b: 'x', m: { k: 1 } }]).union(rows([{ m: { k: 0.5 }, b: 'y', a: 0.5 }])),
    'SELECT `a`, `b`, `m` FROM input UNION ALL SELECT `a`, `b`, `m` FROM other',
    [
      { a: 1, b: 'x', m: { k: 1 } },
      { a: 0.5, b: 'y', m: { k: 0.5 } },
    ],
  ],
  distinct: [plays.distinct(), 'SELECT DISTINCT * FROM input', PLAYS.toSpliced(2, 1)],
  aggregate: [
    plays.groupBy('who').aggregate({
      rows: 'count',
      songs: { countDistinct: 'song' },
      plays: { sum: 'plays' },
      most: { max: 'plays' },
      least: { min: 'rating' },
      mean: { mean: 'rating' },
      bytes: { sum: 'bytes' },
    }),
    'FROM input GROUP BY `who`',
    groups(PLAYS, ({ who }) => who).map(totals),
  ],
  topKey: [
    rows(TAGS.map((tags, id) => ({ id, tags }))).topKey('tags', { as: 'tags' }),
    'array_max(map_values(`tags`))',
    ['jazz', 'folk', null, null, null].map((tags, id) => ({ id, tags })),
  ],
  repartition: [plays.repartition(3), 'SELECT /*+ REPARTITION(3) */ * FROM input', PLAYS],
  'no rows at all': [rows([], { a: 'int' }).distinct(), 'Rows({"a": "int"}, [])', []],
};

export function stepsSuite(spark) {
  testCases(spark, CASES);
}
