import { readFileSync } from 'node:fs';
import { DECLARED_AT, NODE, REPORT_ENTRY } from '../dsl/hidden.js';
import { isKind } from '../dsl/kinds.js';
import type { ResultNode } from '../dsl/nodes.js';
import type { Params, Pipeline, Results } from '../dsl/pipeline.js';
import { type ReportEntry, reportEntryOf } from '../dsl/result.js';
import { checkLabels, type Fault, text } from '../dsl/rules.js';
import { packagePath } from '../shared/package-path.js';
import { checkValue, shown } from './checks.js';
import { CompileError } from './compile-error.js';
import { Context } from './context.js';
import { MAX_MODELS } from './limits.js';
import { checkDefaults, checkParams } from './params.js';
import { Call, python } from './python-text.js';
import { compileResult } from './results/compile-result.js';
import { checkTargets } from './results/tables.js';
import { Script } from './script.js';
import { compileTable } from './tables/compile-table.js';

export interface CompiledJob {
  readonly name: string;
  /** The text of `job.py`. The same pipeline always gives the same. */
  readonly script: string;
  /** The optional sets of Python packages that it needs. */
  readonly extras: readonly string[];
  /** The files and folders that it reads or exports to, as the pipeline writes them. */
  readonly paths: readonly string[];
}

function checkResult(name: string, result: unknown): Fault[] {
  if (REPORT_ENTRY in Object(result) || isKind(result, 'table') || isKind(result, 'interactions')) {
    return checkLabels('pipeline: a result', [name]);
  }
  const fix = 'Name a search, an evaluation, a fitted model, an analysis, an export or a table.';
  return [{ message: `pipeline: ${shown(name)} is not a result.`, fix }];
}

function checkModelCount({ kind, names = [] }: ReportEntry): Fault[] {
  const count = kind === 'evaluation' || kind === 'regressionEvaluation' ? names.length : 0;
  if (count <= MAX_MODELS) return [];
  const message = `evaluate has ${count} models, and the limit is ${MAX_MODELS}, since it compares every pair.`;
  return [{ message, fix: 'Choose among them with a search, and evaluate its best.' }];
}

function render(script: Script, main: Call): string {
  const sections: Record<string, string> = {
    imports: [...script.imports]
      .sort()
      .map((name) => `    ${name},`)
      .join('\n'),
    steps: script.blocks.join('\n\n'),
    main: python(main, 4, '    '),
  };
  const template = readFileSync(packagePath('templates', 'job.py.template'), 'utf8');
  return template.replace(/\{\{(\w+)\}\}/g, (_, section: string) => sections[section] ?? '');
}

/** Checks a pipeline and writes its PySpark job. Throws a `CompileError` that lists everything wrong with it. */
export function compile<P extends Params>(
  pipeline: Pipeline<Results, P>,
  options: { readonly params?: Partial<NoInfer<P>> } = {},
): CompiledJob {
  const { name, defaults, [DECLARED_AT]: at } = pipeline;
  const stop = (faults: Fault[]): void => {
    if (faults.length > 0) throw new CompileError(faults.map((fault) => ({ ...fault, at })));
  };

  const given = Object.fromEntries(
    Object.entries<unknown>(options.params ?? {}).filter(([, value]) => value !== undefined),
  );
  stop([...checkValue('pipeline: the name', name, text), ...checkDefaults(defaults), ...checkParams(given, defaults)]);
  const params = { ...defaults, ...given };
  const results = Object.entries({ ...pipeline.build(params) });
  if (results.length === 0) stop([{ message: 'pipeline has no results.', fix: 'Name them, as in { search, test }.' }]);

  const labels = results.map(([label]) => label);
  const faults = results.map((entry) => checkResult(...entry));
  const sound = results.filter((_, index) => faults[index]?.length === 0);
  const nodes = new Map<ResultNode, string>(sound.map(([label, result]) => [result[NODE], label]));
  const context = new Context(new Script(at, labels), nodes, compileTable);
  context.reportFaults(at, faults.flat());
  for (const [, result] of sound) context.reportFaults(result[NODE].at, checkModelCount(reportEntryOf(result)));
  checkTargets(nodes.keys(), context);
  const steps = sound.map(
    ([label, { [NODE]: node }]) => [label, context.for(label, () => compileResult(node, label, context))] as const,
  );
  if (context.problems.length > 0) throw new CompileError(context.problems);

  const main = new Call('main', [name, Object.fromEntries(steps)], Object.keys(params).length > 0 ? { params } : {});
  const { extras, paths } = context.script;
  return { name, script: render(context.script, main), extras: [...extras].sort(), paths: [...paths].sort() };
}
