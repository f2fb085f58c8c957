import { compileFunction } from 'node:vm';
import { expect, test } from '@jest/globals';
import { callSite } from '../../dsl/location.js';

test("a caller is found though its folder's name has a line break", () => {
  const file = '/two\nlines (2)/study.ts';
  expect(compileFunction('\nreturn callSite();', ['callSite'], { filename: file })(callSite)).toEqual({
    file,
    line: 2,
  });
});
