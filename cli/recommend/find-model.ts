import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { suggest } from '../../compiler/suggest.js';
import type { ModelResult } from '../../report/results.js';
import type { Report } from '../../report/types.js';
import { readReport } from '../../runner/record.js';
import { absoluteRoot, isRemote, runFolder } from '../../runner/root.js';
import { UsageError } from '../exit.js';

type Found = Pick<ModelResult, 'path' | 'itemNames'>;

function modelsOf({ results }: Report): Map<string, ModelResult> {
  return new Map(
    Object.entries(results).flatMap(([name, result]) => (result.kind === 'model' ? [[name, result]] : [])),
  );
}

/** The newest run that has a model, or one of that name. */
async function latest(root: string, name: string | undefined): Promise<Report> {
  const runs = await readdir(runFolder(root, '')).catch(() => []);
  for (const run of runs.sort().reverse()) {
    const report = await readReport(join(runFolder(root, run), 'report.json'));
    if (report && [...modelsOf(report).keys()].some((each) => each === (name ?? each))) return report;
  }
  const model = name === undefined ? 'a fitted model' : `a model named '${name}'`;
  throw new UsageError(`No run in ${root} has ${model} among its results.\nName a fit(…) there, or check --root.`);
}

async function named(run: string, root: string): Promise<Report> {
  for (const file of [join(runFolder(root, run), 'report.json'), join(run, 'report.json'), run]) {
    const report = await readReport(file);
    if (report) return report;
  }
  throw new UsageError(`There is no run '${run}' in ${root}, and no report or model at that path.\nTry 'latest'.`);
}

function choose(report: Report, name: string | undefined): ModelResult {
  const models = modelsOf(report);
  const names = [...models.keys()];
  const model = models.get(name ?? (names.length === 1 ? names.join() : ''));
  if (model) return model;
  if (names.length === 0) {
    throw new UsageError(
      `Run ${report.run} has no fitted model among its results.\nName a fit(…) there, and run again.`,
    );
  }
  if (name !== undefined) throw new UsageError(`Run ${report.run} has no model '${name}'.\n${suggest(name, names)}`);
  throw new UsageError(`Run ${report.run} has several models: ${names.join(', ')}.\nChoose one with --model.`);
}

export async function findModel(
  run: string,
  flags: { readonly root: string; readonly model?: string },
): Promise<Found> {
  if (existsSync(join(run, 'recloom.json'))) return { path: resolve(run), itemNames: null };
  const root = absoluteRoot(flags.root);
  const model = choose(await (run === 'latest' ? latest(root, flags.model) : named(run, root)), flags.model);
  if (isRemote(model.path)) {
    throw new UsageError(
      `The model is not on this machine.\nCopy ${model.path} here, and give that folder as the run.`,
    );
  }
  return model;
}
