/** What is particular to regressors: their examples, their metrics and their evaluation. */
import type { Location } from '../../dsl/location.js';
import type { RegressionEvaluationNode, TableNodeOf } from '../../dsl/nodes.js';
import type { HeldOutPart } from '../../dsl/split.js';
import { ERROR_METRICS } from '../../shared/metrics.js';
import { isNumeric, required } from '../column-types.js';
import type { Context } from '../context.js';
import { Call, Paragraph } from '../python-text.js';
import { checkLabels, checkOptions, checkValue, type Fault, oneOf, type Rule, shown } from '../rules.js';
import type { Step } from '../script.js';
import { identifier } from '../sql-text.js';
import { checkColumn, type Kind, NUMERIC, typeOf } from '../tables/columns.js';
import { marksOf } from '../tables/table-split.js';
import { type CompiledModel, compileModel, type ResultContext } from './models.js';

const FEATURE: Kind = {
  name: 'numbers, text or booleans',
  accepts: (type) => isNumeric(type) || ['string', 'boolean'].includes(required(type)),
};

const someMetrics: Rule = {
  expected: "a list such as ['mse']",
  accepts: (value) => Array.isArray(value) && value.length > 0,
};

export function checkErrorMetrics(metrics: readonly unknown[]): Fault[] {
  return metrics.flatMap((metric) => checkValue("A random forest's metric", metric, oneOf(...ERROR_METRICS)));
}

/** The rows to fit and those of the held-out part, with the model's columns under names of the job's own. */
export function compileExamples(
  model: CompiledModel,
  { split, part, at }: { readonly split: TableNodeOf<'tableSplit'>; readonly part: HeldOutPart; readonly at: Location },
  context: Context,
): Step | undefined {
  const input = context.table(split);
  const { target, features } = model.params;
  if (!input || typeof target !== 'string' || !Array.isArray(features)) return undefined;
  const { columns } = input;
  const faults = [
    ...checkColumn('randomForest: target', target, columns, NUMERIC),
    ...features.flatMap((name) => checkColumn('randomForest: features', name, columns, FEATURE)),
    ...checkLabels('randomForest: a feature', features),
  ];
  if (split.options[part] === undefined) {
    faults.push({ message: `The split has no ${part} part.`, fix: `Give splitRandom a ${part} share.` });
  }
  if (!context.passes(at, faults)) return undefined;

  const marks = marksOf(columns);
  const selected = [
    `${marks.hash} AS row`,
    `${marks.part} = '${part}' AS held_out`,
    `double(${identifier(target)}) AS label`,
    ...features.map((name: string, index) => {
      return `${isNumeric(typeOf(name, columns)) ? 'double' : 'string'}(${identifier(name)}) AS x${index}`;
    }),
  ];
  const sql = `SELECT\n  ${selected.join(',\n  ')}\nFROM input${part === 'test' ? '' : ` WHERE ${marks.part} != 'test'`}`;
  const fields = { inputs: { input: input.step }, sql: new Paragraph(sql), target };
  return context.script.add(`${part}_examples`, at, 'Examples', fields);
}

export function compileRegressionEvaluation(
  node: RegressionEvaluationNode,
  name: string,
  results: ResultContext,
): Step {
  const { context } = results;
  const { split, options, at } = node;
  const metrics = [...new Set([options.metrics].flat())];
  if (context.passes(at, checkOptions('evaluate', options, { metrics: someMetrics }))) {
    context.passes(at, checkErrorMetrics(metrics));
  }
  context.passes(at, checkLabels('evaluate: a model', Object.keys(node.models)));

  const entrants = Object.entries(node.models).flatMap(([label, declared]) => {
    const model = compileModel(declared, results);
    return model ? { label, model } : [];
  });
  const targets = [...new Set(entrants.map(({ model }) => model.params.target))];
  if (targets.length > 1) {
    const message = `evaluate cannot compare models of ${targets.map(shown).join(' and ')}.`;
    context.passes(at, [{ message, fix: 'Give each target an evaluation of its own.' }]);
  }
  const models = entrants.map(({ label, model }) => {
    const examples = context.for(label, () => compileExamples(model, { split, part: 'test', at }, context));
    return [label, new Call('Regressor', [model.python, examples])] as const;
  });
  return context.script.addNamed(name, at, 'RegressionEvaluate', { models: Object.fromEntries(models), metrics });
}
