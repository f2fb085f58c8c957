/** The suites in this folder share two sessions, which differ in how they partition. */
import { describe } from '@jest/globals';
import { useSpark } from 'recloom/testing';
import { exportSuite } from './export.js';
import { interactionsSuite } from './interactions.js';
import { loopsSuite } from './loops.js';
import { matrixSuite } from './matrix.js';
import { splitsSuite } from './splits.js';
import { sqlTagSuite } from './sql-tag.js';
import { stepsSuite } from './steps.js';
import { vectorsSuite } from './vectors.js';

const spark = useSpark();

describe('table steps', () => stepsSuite(spark));
describe('the sql tag', () => sqlTagSuite(spark));
describe('what a loop wrote', () => loopsSuite(spark));
describe('interactions', () => interactionsSuite(spark));
describe('test vectors', () => vectorsSuite(spark));
describe('export', () => exportSuite(spark));

describe('over several partitions', () => {
  const partitioned = useSpark({ properties: { 'spark.sql.shuffle.partitions': 3 } });

  describe('splits', () => splitsSuite(partitioned, spark));
  describe('matrices', () => matrixSuite(partitioned));
});
