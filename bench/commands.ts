/** How long a user waits for each command, beside the least that any Spark script takes. `npx jiti bench/commands.ts` */
import { mkdtemp, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { cacheFolder } from '../cluster/cache-folder.js';
import { ensurePython } from '../cluster/python/environment.js';
import { textTable } from '../report/text-table.js';

const data = resolve(process.argv[2] ?? '../shared/data/lastfm-2k');
const plays = join(data, 'user_artists.dat');

const START_AND_COUNT = `import sys
from pyspark.sql import SparkSession
SparkSession.builder.master("local[*]").config("spark.ui.enabled", "false").getOrCreate().read.csv(sys.argv[1]).count()`;

const python = await ensurePython({ notify: console.error });
const scratch = await mkdtemp(join(tmpdir(), 'recloom-bench-'));
// The environment is ready, but no kernel has been compiled, as after a first installation.
await symlink(cacheFolder('python'), join(scratch, 'python'));
const env = { RECLOOM_CACHE: scratch, SPARK_LOCAL_IP: '127.0.0.1' };

async function seconds(program: string, ...args: string[]): Promise<number> {
  return (await execa(program, args, { env })).durationMs / 1000;
}

const recloom = (...args: string[]): Promise<number> => seconds(process.execPath, 'dist/cli/main.js', ...args);
const root = (name: string): string => `--root=${join(scratch, name)}`;
const study = ['run', 'bench/music.ts', `--set=path=${plays}`];

try {
  const baseline = await seconds(python.executable, '-c', START_AND_COUNT, plays);
  const times = new Map([['start Spark and count the file', baseline]]);
  times.set('run, compiling the kernels', await recloom(...study, root('first')));
  times.set('run, in an empty root', await recloom(...study, root('second')));
  times.set('run again', await recloom(...study, root('second')));
  times.set('inspect', await recloom('inspect', join(data, 'tags.dat')));
  await recloom(...study, '--set=save=true', root('second'));
  times.set('recommend --user', await recloom('recommend', 'latest', '--user=2', root('second')));
  times.set('recommend --items', await recloom('recommend', 'latest', '--items=227,163,220', root('second')));

  const rows = [...times].map(([name, time]) => [name, `${time.toFixed(2)} s`, `${(time / baseline).toFixed(2)}×`]);
  console.log(textTable([['command', 'time', 'against the first'], ...rows]).join('\n'));
} finally {
  await rm(scratch, { recursive: true });
}
