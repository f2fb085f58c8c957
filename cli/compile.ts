import { join } from 'node:path';
import { Command } from 'commander';
import { compile } from '../compiler/compile.js';
import { writeJob } from '../runner/job-files.js';
import { UsageError } from './exit.js';
import { loadPipeline } from './load-pipeline.js';
import { parseSettings, setOption } from './set-params.js';

async function compileFile(file: string, flags: { readonly out: string; readonly set?: string[] }): Promise<void> {
  const pipeline = await loadPipeline(file);
  const job = compile(pipeline, { params: parseSettings(flags.set, pipeline.defaults) });
  await writeJob(job, flags.out).catch((error: unknown) => {
    throw new UsageError(`Cannot write to ${flags.out}: ${(error as Error).message}`);
  });
  const script = join(flags.out, 'job.py');
  process.stderr.write(`Wrote ${script}. With requirements.txt installed, run it with: spark-submit ${script}\n`);
}

export const compileCommand = new Command('compile')
  .description('write a pipeline as a PySpark job that runs without Node')
  .argument('<file>', 'a TypeScript or JavaScript file whose default export is a pipeline')
  .requiredOption('--out <dir>', 'the folder for job.py, recloom_jobs.zip and requirements.txt')
  .addOption(setOption())
  .addHelpText('after', '\nExample:\n  recloom compile music.ts --out job && spark-submit job/job.py')
  .action(compileFile);
