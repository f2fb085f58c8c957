import { describe, expect, test } from '@jest/globals';
import { translateColumns, translateCondition } from '../../../compiler/row-functions/translate.js';
import { COLUMNS, COMPUTED, rowFunction } from './support/table.js';

const condition = (fn, argument?) => translateCondition(rowFunction(fn, argument), COLUMNS, COMPUTED);
const columns = (fn, argument?) => translateColumns(rowFunction(fn, argument), COLUMNS, COMPUTED);

describe('a condition', () => {
  test.each([
    [(row) => row.weight > 1, '`weight` > 1'],
    [(row) => row.plays > 1 && row.name === 'SE', "`plays` > 1 AND `name` = 'SE'"],
    [(row) => (row.plays > 1 || row.liked) && row.name !== '', "(`plays` > 1 OR `liked`) AND `name` <> ''"],
    [(row) => !(row.liked && row.plays >= 0.5), 'NOT (`liked` AND `plays` >= 0.5D)'],
    [(row) => row.weight + row.score > 2 * row.plays, '`weight` + `score` > 2D * `plays`'],
    [(row) => row.plays % 2 === 0, '`plays` % 2D = 0'],
    [(row) => row.id > 5n, '`id` > 5L'],
    [(row) => row.name < 'n', "`name` < 'n'"],
    [(row) => row.name.toLowerCase().startsWith('the '), "startswith(lower(`name`), 'the ')"],
    [(row) => row.name.split('|').includes('Comedy'), "array_contains(split(`name`, '\\\\|'), 'Comedy')"],
    [(row) => !['SE', 'NO'].includes(row.name), "`name` NOT IN ('SE', 'NO')"],
    [(row) => row.time >= new Date('2024-01-31'), "`time` >= TIMESTAMP '2024-01-31T00:00:00.000Z'"],
    [(row) => row.time < new Date(Date.UTC(2024, 1)), "`time` < TIMESTAMP '2024-02-01T00:00:00.000Z'"],
    [(row) => row.weight < Math.PI ** 2 / 10, '`weight` < 0.9869604401089358D'],
    [(row) => row.name in { a: 1, b: 2 }, "`name` IN ('a', 'b')"],
    [(row) => 'rock' in row.tags, "map_contains_key(`tags`, 'rock')"],
    [(row) => row['odd `name`'] > 0, '`odd ``name``` > 0'],
    [({ plays, liked: isLiked }) => isLiked && plays, '`liked` AND `plays` <> 0'],
    [(row) => row.age !== null && row.age > 17, '`age` IS NOT NULL AND `age` > 17'],
  ])('is plain where it can be: %#', (fn, sql) => {
    expect(condition(fn)).toEqual({ sql });
  });

  test.each([
    [(row) => row.age < 18, 'coalesce(`age`, 0) < 18'],
    [(row) => row.country === 'SE', "`country` <=> 'SE'"],
    [(row) => row.country !== 'SE', "`country` IS DISTINCT FROM 'SE'"],
    [(row) => !row.paid, 'NOT (`paid` <=> TRUE)'],
    [(row) => row.country?.includes('S'), "`country` IS NOT NULL AND contains(`country`, 'S')"],
    [(row) => row.tags.rock === null, 'FALSE'],
    [(row) => row.tags.rock === undefined, "`tags`['rock'] IS NULL"],
    [(row) => row.notes?.a === null || row.notes?.a === undefined, "`notes`['a'] IS NULL"],
    [(row) => row.ratio > 1, '`ratio` > 1 AND NOT isnan(`ratio`)'],
    [(row) => row.ratio < 1, '`ratio` < 1'],
    [(row) => row.name < row.title, "encode(`name`, 'UTF-16BE') < encode(`title`, 'UTF-16BE')"],
  ])('is guarded where the types call for it: %#', (fn, sql) => {
    expect(condition(fn)).toEqual({ sql });
  });

  test.each([
    [(row, min) => row.plays > min * 2, 5, '`plays` > 10'],
    [(row, id) => row.id === id, 7n, '`id` = 7L'],
    [(row, until) => row.time < until, new Date(0), "`time` < TIMESTAMP '1970-01-01T00:00:00.000Z'"],
    [(row, names) => names.includes(row.name), ['a', "b'"], "`name` IN ('a', 'b\\'')"],
    [(row, names) => names.includes(row.name), [], 'FALSE'],
    [(row, [low, high]) => row.plays >= low && row.plays < high, [1, 9], '`plays` >= 1 AND `plays` < 9'],
    [(row, { column, min = 3 }) => row[column] > min, { column: 'skips' }, '`skips` > 3'],
    [(row, { name }) => !name || row.name === name.trim(), {}, 'TRUE'],
    [(row, { name }) => !name || row.name === name.trim(), { name: ' a ' }, "`name` = 'a'"],
  ])('takes outside values as its second argument: %#', (fn, argument, sql) => {
    expect(condition(fn, argument)).toEqual({ sql });
  });

  test('may be a function or a method with a body', () => {
    const rules = {
      isActive(row) {
        const { plays, age } = row;
        if (age === null) return false;
        if (plays > 100) {
          const age = 0;
          if (row.skips === age) return true;
        }
        return age > 17;
      },
    };
    const sql = '`age` IS NOT NULL AND if(`plays` > 100, `skips` = 0 OR `age` > 17, `age` > 17)';
    expect(condition(rules.isActive)).toEqual({ sql });
  });
});

describe('a derived column', () => {
  test.each([
    [(row) => ({ x: row.plays / 3600 }), '`plays` / 3600', 'double'],
    [(row) => ({ x: row.plays > 100 }), '`plays` > 100', 'boolean'],
    [(row) => ({ x: row.plays + 1 }), '`plays` + 1D', 'double'],
    [(row) => ({ x: row.weight - (row.score - 1) * -2 }), '`weight` - (`score` - 1) * -2', 'double'],
    [(row) => ({ x: -(-row.weight) }), '-(-`weight`)', 'double'],
    [(row) => ({ x: row.id / 2n }), '`id` div 2L', 'long'],
    [(row) => ({ x: row.age }), '`age`', 'int?'],
    [(row) => ({ x: row.notes }), '`notes`', 'map<string?>?'],
    [(row) => ({ x: row.age === null ? 0 : row.age }), 'coalesce(`age`, 0)', 'int'],
    [(row) => ({ x: row.age ?? row.rating ?? 0.5 }), 'coalesce(`age`, `rating`, 0.5D)', 'double'],
    [(row) => ({ x: row.liked ? row.name : null }), 'if(`liked`, `name`, NULL)', 'string?'],
    [(row) => ({ x: row.country?.toUpperCase() }), 'upper(`country`)', 'string?'],
    [(row) => ({ x: row.tags[row.name] }), '`tags`[`name`]', 'int?'],
    [(row) => ({ x: { a: 1, b: 0.5 }[row.name] ?? 0 }), "coalesce(map('a', 1, 'b', 0.5D)[`name`], 0)", 'double'],
    [(row) => ({ x: `${row.name}:${row.plays}` }), "`name` || ':' || string(`plays`)", 'string'],
    [(row) => ({ x: row.time.getUTCFullYear() }), 'year(`time`)', 'int'],
    [(row) => ({ x: Math.min(row.plays, 100) }), 'least(`plays`, 100)', 'int'],
    [(row) => ({ x: Math.floor(row.plays / 10) * 10 }), 'double(floor(`plays` / 10)) * 10', 'double'],
    [(row) => ({ x: Math.log1p(Math.abs(row.weight)) }), 'log1p(abs(`weight`))', 'double'],
    [(row) => ({ x: row.weight > 0 ? Math.log(row.weight) : 0 }), 'if(`weight` > 0, ln(`weight`), 0)', 'double'],
    [(row) => ({ x: row.plays ? 1 / row.plays : 0 }), 'if(`plays` <> 0, try_divide(1, `plays`), 0)', 'double'],
    [(row) => ({ x: 1 / row.plays }), "coalesce(try_divide(1, `plays`), 1 * double('Infinity'))", 'double'],
    [
      (row) => ({ x: row.plays > 9 ? 'high' : row.plays > 1 ? 'some' : 'low' }),
      "CASE WHEN `plays` > 9 THEN 'high' WHEN `plays` > 1 THEN 'some' ELSE 'low' END",
      'string',
    ],
  ])('has its SQL and its type: %#', (fn, sql, type) => {
    expect(columns(fn)).toEqual({ columns: { x: { sql, type } } });
  });

  test('may come from either of two returned objects', () => {
    const fn = ({ age, plays }) => {
      if (age === null) return { 'is adult': false, plays };
      return { 'is adult': age >= 18, plays };
    };
    expect(columns(fn).columns).toEqual({
      'is adult': { sql: '`age` IS NOT NULL AND `age` >= 18', type: 'boolean' },
      plays: { sql: '`plays`', type: 'int' },
    });
  });
});
