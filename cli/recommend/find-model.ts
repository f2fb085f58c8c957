import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isRemote } from '../../cluster/stores/uri.js';
import { suggest } from '../../compiler/suggest.js';
import type { ModelResult } from '../../report/kinds/model.js';
import type { Report } from '../../report/types.js';
import { absoluteRoot } from '../../runner/root.js';
import { readReport } from '../../runner/save-report.js';
import { UsageError } from '../exit.js';
import { findRun, type FoundRun, reportFiles } from '../report/find-run.js';

type Found = Pick<ModelResult, 'path' | 'itemNames' | 'caveats'>;

function modelsOf({ results }: Report): Map<string, ModelResult> {
  return new Map(
    Object.entries(results).flatMap(([name, result]) => (result.kind === 'model' ? [[name, result]] : [])),
  );
}

/** The newest run that has a model, or one of that name. */
async function latest(root: string, name: string | undefined): Promise<FoundRun> {
  for (const file of await reportFiles(root)) {
    const report = await readReport(file);
    const names = report ? [...modelsOf(report).keys()] : [];
    if (report && names.some((each) => each === (name ?? each))) return { report, folder: dirname(file) };
  }
  const model = name === undefined ? 'a fitted model' : `a model named '${name}'`;
  const fix = 'Add one to the pipeline, as in { model: fit(search.best, interactions) }, and run it; or check --root.';
  throw new UsageError(`No run in ${absoluteRoot(root)} has ${model} among its results.\n${fix}`);
}

/** A report's paths are absolute, so if its root has been moved or copied, look beside the run first. */
function relocate(path: string, runFolder: string): string {
  const [, inRoot] = /^.*\/(stages\/.+)$/s.exec(path) ?? [];
  const beside = inRoot === undefined ? path : join(runFolder, '..', '..', inRoot);
  return existsSync(beside) ? beside : path;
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
  const { report, folder } = await (run === 'latest' ? latest(flags.root, flags.model) : findRun(run, flags.root));
  const model = choose(report, flags.model);
  const path = relocate(model.path, folder);
  if (isRemote(path)) {
    throw new UsageError(`The model is not on this machine.\nCopy ${path} here, and give that folder as the run.`);
  }
  return { ...model, path, itemNames: model.itemNames && relocate(model.itemNames, folder) };
}
