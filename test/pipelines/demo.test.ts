import { expect, test } from '@jest/globals';
import { compile } from 'recloom';
import demo from '../../pipelines/demo.js';

test('the demo compiles, and needs no optional Python package', () => {
  const { script, extras } = compile(demo);
  expect(script).toContain('embedding = Embedding(');
  expect(extras).toEqual([]);
});
