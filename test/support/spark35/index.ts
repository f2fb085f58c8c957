import { execa } from 'execa';
import { packagePath } from '../../../shared/package-path.js';
import { installOnce } from '../servers/install.js';
import { python } from '../servers/spark-home.js';

const LOCK = packagePath('test/support/spark35/requirements.txt');

/** The variables with which the development Python, and the Spark that it starts, use Spark 3.5. */
export async function spark35() {
  const folder = await installOnce('spark35', LOCK, (draft) =>
    execa(python, ['-m', 'pip', 'install', '--quiet', '--no-deps', '--target', draft, '-r', LOCK]),
  );
  return { PYTHONPATH: folder, SPARK_HOME: `${folder}/pyspark` };
}
