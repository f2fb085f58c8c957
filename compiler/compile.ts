import { readFileSync } from 'node:fs';
import { nodeKind } from '../dsl/kinds.js';
import type { ResultNode } from '../dsl/nodes.js';
import { DECLARED_AT, NODE } from '../dsl/hidden.js';
import type { Params, Pipeline, Results } from '../dsl/pipeline.js';
import { packagePath } from '../shared/package-path.js';
import { CompileError } from './compile-error.js';
import { Context } from './context.js';
import { MOST_MODELS } from './limits.js';
import { checkDefaults, checkParams } from './params.js';
import { Call, python } from './python-text.js';
import { compileResults } from './results/compile-results.js';
import { checkLabels, checkValue, type Fault, shown, text } from './rules.js';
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
  const kind = nodeKind(result);
  if (kind !== undefined && !['model', 'best', 'sql', 'index'].includes(kind)) {
    return checkLabels('pipeline: a result', [name]);
  }
  const fix = 'Name a search, an evaluation, a fitted model, an analysis, an export or a table.';
  return [{ message: `pipeline: ${shown(name)} is not a result.`, fix }];
}

function checkModelCount(node: ResultNode): Fault[] {
  const count =
    node.kind === 'evaluation' || node.kind === 'regressionEvaluation' ? Object.keys(node.models).length : 0;
  if (count <= MOST_MODELS) return [];
  const message = `evaluate has ${count} models, and the limit is ${MOST_MODELS}, since it compares every pair.`;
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
  const context = new Context(new Script(at, labels), compileTable);
  const sound = results.filter((entry) => context.passes(at, checkResult(...entry)));
  const nodes = new Map<string, ResultNode>(sound.map(([label, result]) => [label, result[NODE]]));
  for (const node of nodes.values()) context.passes(node.at, checkModelCount(node));
  const steps = compileResults(nodes, context);
  if (context.problems.length > 0) throw new CompileError(context.problems);

  const main = new Call('main', [name, Object.fromEntries(steps)], Object.keys(params).length > 0 ? { params } : {});
  const { extras, paths } = context.script;
  return { name, script: render(context.script, main), extras: [...extras].sort(), paths: [...paths].sort() };
}
