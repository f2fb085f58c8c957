#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { RecloomError } from '../shared/errors.js';
import { manifest } from '../shared/manifest.js';
import { attachCommand } from './attach.js';
import { cancelCommand } from './cancel.js';
import { compareCommand } from './compare.js';
import { compileCommand } from './compile.js';
import { doctorCommand } from './doctor.js';
import { EXIT, fail, printError } from './exit.js';
import { gcCommand } from './gc.js';
import { initCommand } from './init.js';
import { inspectCommand } from './inspect.js';
import { logsCommand } from './logs.js';
import { mlflowCommand } from './mlflow.js';
import { planCommand } from './plan.js';
import { recommendCommand } from './recommend.js';
import { reportCommand } from './report.js';
import { runCommand } from './run.js';
import { runsCommand } from './runs.js';
import { statusCommand } from './status.js';

const { version, description } = manifest;

const program = new Command('recloom').description(description).version(version).exitOverride();
const GROUPS = {
  'Setting up:': [initCommand, inspectCommand, doctorCommand],
  'Running:': [planCommand, runCommand, compileCommand],
  'Using results:': [runsCommand, reportCommand, compareCommand, recommendCommand, mlflowCommand, gcCommand],
  'Runs on a cluster:': [attachCommand, statusCommand, logsCommand, cancelCommand],
};
for (const [heading, commands] of Object.entries(GROUPS)) {
  for (const command of commands) program.addCommand(command.copyInheritedSettings(program).helpGroup(heading));
}

// A reader such as `head` may leave early, and a terminal may close. Neither must end the work.
process.stderr.on('error', () => undefined);
process.stdout.on('error', ({ code = '', message }: NodeJS.ErrnoException) => {
  if (['EPIPE', 'ECONNRESET', 'EIO'].includes(code)) return;
  printError(`The output could not be written (${message}).`);
  process.exitCode = EXIT.failed;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.wrong;
  else if (error instanceof RecloomError) fail(error);
  else throw error;
}
