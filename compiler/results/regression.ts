/** Regressors: their examples, their metrics and their evaluation. */
import { required } from '../../dsl/columns.js';
import type { Location } from '../../dsl/location.js';
import type { RegressionEvaluationNode, TableNodeOf } from '../../dsl/nodes.js';
import { checkLabels, type Fault, listWhere, oneOf } from '../../dsl/rules.js';
import type { HeldOutPart } from '../../dsl/split.js';
import { ERROR_METRICS } from '../../shared/metrics.js';
import { checkOptions, checkValue, shown } from '../checks.js';
import { isNumeric } from '../column-types.js';
import type { Context } from '../context.js';
import { Call, MultilineString } from '../python-text.js';
import type { Step } from '../script.js';
import { identifier } from '../sql-text.js';
import { checkColumn, type Kind, NUMERIC, typeOf } from '../tables/columns.js';
import { marksOf } from '../tables/table-split.js';
import { type CompiledModel, compileModel } from './models.js';

const FEATURE: Kind = {
  name: 'numbers, text or booleans',
  accepts: (type) => isNumeric(type) || ['string', 'boolean'].includes(required(type)),
};

const someMetrics = listWhere("a list such as ['mse']", () => true);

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
  if (context.reportFaults(at, faults)) return undefined;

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
  const fields = { inputs: { input: input.step }, sql: new MultilineString(sql), target };
  return context.script.add(`${part}_examples`, at, 'Examples', fields);
}

export function compileRegressionEvaluation(node: RegressionEvaluationNode, name: string, context: Context): Step {
  const { split, options, at } = node;
  const metrics = [...new Set([options.metrics].flat())];
  if (!context.reportFaults(at, checkOptions('evaluate', options, { metrics: someMetrics }))) {
    context.reportFaults(at, checkErrorMetrics(metrics));
  }
  context.reportFaults(at, checkLabels('evaluate: a model', Object.keys(node.models)));

  const compiled = Object.entries(node.models).flatMap(([label, declared]) => {
    const model = compileModel(declared, context);
    return model ? { label, model } : [];
  });
  const targets = [...new Set(compiled.map(({ model }) => model.params.target))];
  if (targets.length > 1) {
    const message = `evaluate cannot compare models of ${targets.map(shown).join(' and ')}.`;
    context.reportFaults(at, [{ message, fix: 'Give each target an evaluation of its own.' }]);
  }
  const models = compiled.map(({ label, model }) => {
    const examples = context.for(label, () => compileExamples(model, { split, part: 'test', at }, context));
    return [label, new Call('Regressor', [model.python, examples])] as const;
  });
  return context.script.addNamed(name, at, 'RegressionEvaluate', { models: Object.fromEntries(models), metrics });
}
