import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from '@jest/globals';
import { translateColumns, translateCondition } from '../../../compiler/row-functions/translate.js';
import { COLUMNS, rowFunction } from './support/table.js';

const IN_SQL = '.filter(sql`…`)';

function problem(message, fix) {
  const at = { file: 'study.ts', line: 10 };
  return { problems: [{ message: expect.stringContaining(message), fix: expect.stringContaining(fix), at }] };
}

test.each([
  ['(row) => row.wieght > 1', "no column 'wieght'", "Did you mean 'weight'?"],
  ['({ constructor }) => constructor', "no column 'constructor'", 'Choose from'],
  ['(row) => row.plays > min', "'min' is from outside", 'second argument'],
  ['(row) => isActive(row)', 'isActive() is from outside', 'Write its body out'],
  ['(row) => row.country.length > 1', '`country` may be null', '?.'],
  ['(row) => row.country < "a"', '`country` may be null', '??'],
  ['(row) => row.country + row.country', '`country` may be null', '??'],
  ['(row) => row.parent + 1n', '`parent` may be null', '??'],
  ['(row) => row.notes?.a === null', 'cannot tell apart', '== null'],
  ['(row) => row.plays === "1"', 'compares a number with a string', 'same type'],
  ['(row) => row.id === 1', 'compares a bigint with a number', 'same type'],
  ['(row) => row.id + 1', 'A bigint is used', 'Number()'],
  ['(row) => row.id > row.weight', 'would round a bigint', 'Number()'],
  ['(row) => row.id > 2n ** 63n', 'does not fit in 64 bits', IN_SQL],
  ['(row) => row.time === row.joined', 'by identity', 'getTime()'],
  ['(row) => row.time.getHours() > 1', 'time zone', 'getUTCHours()'],
  ['(row) => row.time > new Date("2024-01-31T12:00")', 'another machine', "'2024-01-31'"],
  ['(row) => row.time > new Date("2024-13-01")', 'invalid', "'2024-01-31'"],
  ['(row) => row.time > new Date(2024, 0)', 'time zone', 'Date.UTC'],
  ['(row) => row.time > new Date()', 'from run to run', 'second argument'],
  ['(row) => Math.random() < 0.5', 'from run to run', 'second argument'],
  ['(row) => `${row.weight}` === "1"', 'write a number differently', IN_SQL],
  ['(row) => Number(row.name) > 1', 'turn a string into a number', IN_SQL],
  ['(row) => parseInt(row.name) > 1', 'parseInt()', IN_SQL],
  ['(row) => row.name === "\\ud83d"', 'half a surrogate pair', IN_SQL],
  ['(row) => /a/.test(row.name)', 'regular expression', IN_SQL],
  ['(row) => row.name.includes("a", 2)', 'includes() with 2 arguments', IN_SQL],
  ['(row) => row.name.replaceAll("a", "$&$&")', '$ patterns', IN_SQL],
  ['(row) => row.name.slice(row.plays)', 'fixed, whole position', IN_SQL],
  ['(row) => row.name.localeCompare("a")', 'localeCompare() of a string', IN_SQL],
  ['(row) => row.plays & 1', 'operator &', IN_SQL],
  ['(row) => row[row.name]', 'fixed name', IN_SQL],
  ['(row) => [1].some((n) => n > row.plays)', 'A function inside', IN_SQL],
  ['(row) => (row.plays = 1)', 'An assignment', IN_SQL],
  ['({ name: [first] }) => first', 'Only an array', IN_SQL],
  ['(row) => { let a = 1; if (row.liked) a = 2; return a; }', '`a = 2;`', IN_SQL],
  ['(row) => { var a = 1; if (row.liked) { var a = 0; } return a; }', 'An assignment', IN_SQL],
  ['(row) => { let a = 1; return ((a = row.age) == null ? 0 : 1) + a; }', 'An assignment', IN_SQL],
  ['(row) => { for (;;) return true; }', '`for (;;) return true;`', IN_SQL],
  ['async (row) => row.liked', 'async', IN_SQL],
  [String(Boolean), 'built-in or bound', 'Write the function out'],
])('the condition %s is refused', (source, message, fix) => {
  expect(translateCondition(rowFunction(source), COLUMNS)).toEqual(problem(message, fix));
});

test.each([
  ['(row) => row.plays', 'returns a number', 'Return an object'],
  ['(row) => { hours: row.plays }', '`hours: row.plays`', '.derive({ name: sql`…`'],
  ['(row) => ({ ...row, a: 1 })', 'A spread', 'keeps the others'],
  ['(row) => ({ a: null })', "'a' is always null", ".as('double')"],
  ['(row) => ({ a: [row.plays] })', "'a' would hold an array", 'single value'],
  ['(row) => ({ a: row.liked ? 1 : "no" })', 'a number or a string', 'same type'],
  ['(row) => (row.liked ? { a: 1 } : { a: 1, b: 2 })', "Only one branch has 'b'", 'same properties'],
])('the columns %s are refused', (source, message, fix) => {
  expect(translateColumns(rowFunction(source), COLUMNS)).toEqual(problem(message, fix));
});

test('an argument that is not plain data is refused', () => {
  const circle = {};
  circle.next = circle;
  const given = (argument) => translateCondition(rowFunction('(row, arg) => arg', argument), COLUMNS);
  expect(given(new Set())).toEqual(problem('holds a Set', 'plain objects'));
  expect(given([() => 1])).toEqual(problem('holds a function', 'plain objects'));
  expect(given(circle)).toEqual(problem('holds itself', 'plain objects'));
});

test('SQL that doubles with each variable is refused', () => {
  const steps = Array.from({ length: 12 }, (_, index) => `const a${index + 1} = Math.round(a${index} / 3);`);
  const source = `(row) => { const a0 = row.weight; ${steps.join(' ')} return a12; }`;
  expect(translateCondition(rowFunction(source), COLUMNS)).toEqual(problem('a million characters', 'several steps'));
});

describe('problems come together', () => {
  const folder = mkdtempSync(join(tmpdir(), 'recloom-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  function linesOf(written, source) {
    const file = join(folder, 'study.ts');
    writeFileSync(file, `// A study.\n${written}`);
    const { problems } = translateColumns({ ...rowFunction(source), at: { file, line: 2 } }, COLUMNS);
    return problems.map(({ at }) => at.line);
  }

  const source = '(row) => ({\n  a: row.palys > limit ? 1 : 0,\n  b: 1,\n  c: row.name.bold(),\n})';

  test('each at its own line', () => {
    expect(linesOf(`table.derive(${source});`, source)).toEqual([3, 3, 5]);
  });

  test('where the user wrote them, however a transpiler broke the lines', () => {
    const oneLine = source.replaceAll('\n', '');
    expect(linesOf(`table.derive(${oneLine});`, source)).toEqual([2, 2, 2]);
    expect(linesOf(`table.derive(\n${source});`, source)).toEqual([4, 4, 6]);
  });

  test('at the call if the function is declared elsewhere', () => {
    expect(linesOf('table.derive(features);\n\n\n\n', source)).toEqual([2, 2, 2]);
  });

  test('once for a variable that is used twice', () => {
    const twice = '(row) => { const a = row.palys; return { b: a + a, c: a }; }';
    expect(linesOf(twice, twice)).toEqual([2]);
  });
});
