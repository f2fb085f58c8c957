import { expect, test } from '@jest/globals';
import { parseSettings } from '../../cli/set-params.js';
import { checkParams } from '../../compiler/params.js';

const DEFAULTS = { name: 'a', reg: 1, fast: true, from: new Date(0), ranks: [1], tags: ['a'], ids: [] };

test.each([
  ['name=007=x', '007=x'],
  ['reg=1e-3', 0.001],
  ['fast=false', false],
  ['from=2024-02-29T10:00', new Date('2024-02-29T10:00Z')],
  ['ranks=1, 2', [1, 2]],
  ['ranks=', []],
  ['tags=["a,b","c"]', ['a,b', 'c']],
  ['ids=007,7', ['007', '7']],
  ['ids=[7]', [7]],
])('%s is read', (setting, value) => {
  const params = parseSettings([setting], DEFAULTS);
  expect(Object.values(params)).toEqual([value]);
  expect(checkParams(params, DEFAULTS)).toEqual([]);
});

test.each([
  'reg=',
  'reg=0x10',
  'reg=1e999',
  'reg=9007199254740993',
  'fast=constructor',
  'from=2023-02-29',
  'from=1/2/2024',
  'ranks=1,x',
  'ranks=[1',
  'rge=1',
  '__proto__=1',
])('%s is refused in its own words', (setting) => {
  const [name, text] = setting.split('=');
  const [{ message }] = checkParams(parseSettings([setting], DEFAULTS), DEFAULTS);
  expect(message).toContain(Object.hasOwn(DEFAULTS, name) ? `'${text.split(',').at(-1)}'` : `no parameter '${name}'`);
});

test('a setting needs a value', () => {
  expect(() => parseSettings(['reg'], DEFAULTS)).toThrow("--set takes name=value, not 'reg'.");
});
