/** The built command at work in a project, to be watched and disturbed. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, expect } from '@jest/globals';
import { recloom } from '../../support/cli.js';
import { newMarker } from './processes.js';

const TIDY_UP_MS = 60_000;
const TRACE = /Traceback|\n\s+at .*:\d+|\.java:\d+|py4j/i;

export const namesIn = (folder) => (existsSync(folder) ? readdirSync(folder) : []);

const markers = [];

// Only a test that has failed has any left.
afterEach(() => {
  for (const { pid } of markers.splice(0).flatMap((marker) => marker.processes())) process.kill(pid, 'SIGKILL');
});

export function startRun(project, { on = 'local' } = {}) {
  const { cwd, file, root, input, temporary } = project;
  const marker = newMarker();
  markers.push(marker);
  const runs = join(root, 'runs');
  const earlier = namesIn(runs);
  const folders = () => namesIn(runs).flatMap((name) => (earlier.includes(name) ? [] : join(runs, name)));
  const args = ['run', file, '--json', '--root', root, '--on', on, '--set', `path=${input}`];
  const cli = recloom(args, { cwd, env: { ...project.env, ...marker.env, TMPDIR: temporary } });
  const hasEnded = () => cli.exitCode !== null || cli.signalCode !== null;

  /** The events so far that have these fields. */
  function events(fields = {}) {
    const files = folders().map((folder) => join(folder, 'events.jsonl'));
    return files
      .flatMap((path) => (existsSync(path) ? readFileSync(path, 'utf8').trim().split('\n') : []))
      .map((line) => JSON.parse(line))
      .filter((event) => Object.entries(fields).every(([name, value]) => event[name] === value));
  }

  /** Waits for `look` to find something, which must be while the run is under way. */
  async function until(look, everyMs = 20) {
    for (; !hasEnded(); await sleep(everyMs)) {
      const found = await look();
      if (found) return found;
    }
    throw new Error(`The run ended before ${look}\n${(await cli).stderr}`);
  }

  const leftovers = () => [
    ...marker.processes().map(({ command }) => command),
    // The TypeScript loader's cache is meant to last.
    ...namesIn(temporary).filter((name) => name !== 'jiti'),
    ...folders()
      .map((folder) => join(folder, 'scratch'))
      .filter(existsSync),
  ];

  /** However it ends, the user sees no trace, and nothing is left behind. */
  async function ending() {
    const { exitCode, signal, stdout, stderr } = await cli;
    for (const began = Date.now(); leftovers().length > 0 && Date.now() - began < TIDY_UP_MS;) await sleep(200);
    expect(leftovers()).toEqual([]);
    expect(stderr).not.toMatch(TRACE);
    return { exitCode, signal, stderr, report: stdout === '' ? undefined : JSON.parse(stdout) };
  }

  const untilEvent = (fields, count = 1) => until(() => events(fields).length >= count);
  return { processes: marker.processes, hasEnded, events, until, untilEvent, ending };
}

export async function expectSuccess(run) {
  const { exitCode, stderr, report } = await run.ending();
  expect(exitCode === 0 ? 'done' : stderr).toBe('done');
  return report;
}

export async function expectFailure(run, code) {
  const { exitCode, stderr, report } = await run.ending();
  expect(report?.error ?? stderr).toMatchObject({ code, kind: 'runtime' });
  expect(stderr).toContain(report.error.message);
  expect(exitCode).toBe(1);
  return report;
}
