import { lstatSync, writeFileSync } from 'node:fs';
import { Command, Option } from 'commander';
import { UsageError } from './exit.js';
import { guessStudy, type InitFlags } from './init/guess.js';
import { SAMPLE_STUDY, sampleData } from './init/sample.js';
import { readOptions, withReadFlags } from './inspect/read-flags.js';

function exists(name: string): boolean {
  return lstatSync(name, { throwIfNoEntry: false }) !== undefined;
}

function write(name: string, content: string): void {
  try {
    writeFileSync(name, content, { flag: 'wx' });
  } catch (error) {
    throw new UsageError(`Cannot write ${name}: ${(error as Error).message}`);
  }
}

/** Existing settings are kept, but the pipeline, its test and its data depend on each other and must be new. */
function checkCall(path: string | undefined, flags: InitFlags): void {
  if (path === undefined && Object.keys(readOptions(flags)).length > 0) {
    throw new UsageError('The flags describe a data file, and none is named.\nWrite: recloom init DATAFILE …');
  }
  const taken = ['pipeline.ts', 'pipeline.test.ts', ...(path === undefined ? [SAMPLE_STUDY.path] : [])].find(exists);
  if (taken !== undefined) {
    throw new UsageError(`${taken} is here already, and init overwrites nothing.\nMove it, or use another folder.`);
  }
}

async function init(path: string | undefined, flags: InitFlags): Promise<void> {
  checkCall(path, flags);
  const { study, explanation } =
    path === undefined
      ? {
          study: SAMPLE_STUDY,
          explanation: [`No data file was named, so ${SAMPLE_STUDY.path} holds made-up play counts.`],
        }
      : await guessStudy(path, flags);
  // This loads ts-morph, which other verbs should not wait for.
  const { projectFiles, stepsInOwnProject } = await import('./init/project.js');
  const files = { ...projectFiles(study), ...(path === undefined && { [study.path]: sampleData() }) };

  const kept = Object.keys(files).filter(exists);
  const fresh = Object.entries(files).filter(([name]) => !kept.includes(name));
  for (const [name, content] of fresh) write(name, content);
  const outcome = [
    `Wrote ${fresh.map(([name]) => name).join(', ')}.`,
    ...(kept.length > 0 ? [`Kept your ${kept.join(', ')}.`] : []),
    ...(kept.includes('package.json')
      ? stepsInOwnProject()
      : ['Next: npm install, then npm start to run the pipeline, or npm test.']),
  ];
  process.stdout.write(`${[...explanation, '', ...outcome].join('\n')}\n`);
}

export const initCommand = withReadFlags(
  new Command('init')
    .description('write a project with a typed pipeline and a test into the working directory')
    .argument('[datafile]', 'a file of interactions; without one, the project gets made-up data')
    .option('--user <column>', 'the column of user ids')
    .option('--item <column>', 'the column of item ids')
    .option('--value <column>', 'the column of ratings or counts')
    .option('--time <column>', 'the column of times')
    .addOption(new Option('--feedback <kind>', 'explicit for ratings').choices(['implicit', 'explicit']))
    .addHelpText('after', '\nExample:\n  recloom init ratings.csv && npm install && npm start')
    .action(init),
);
