import { expect, test } from '@jest/globals';
import { execa } from 'execa';
import { packagePath } from '../../../shared/package-path.js';
import { python } from '../servers/spark-home.js';
import { spark35 } from './index.js';

test(
  "the jobs' tests that use Spark pass on Spark 3.5",
  async () => {
    const options = { cwd: packagePath(), env: await spark35(), all: true, reject: false };
    expect((await execa(python, ['-c', 'import pyspark; print(pyspark.__version__)'], options)).all).toMatch(/^3\.5\./);
    const { all, exitCode } = await execa(python, ['-m', 'pytest', '--quiet', '--tb=short', '-m', 'spark'], options);
    expect(exitCode === 0 ? 'passed' : all).toBe('passed');
  },
  30 * 60_000,
);
