/** Compiles any result that `declareStage` made. */
import type { Side, StageNode } from '../../dsl/nodes.js';
import type { FittedInput, InputNodes, JobBuilder, ModelsInput, TableInput } from '../../dsl/stage.js';
import { checkOptions } from '../checks.js';
import type { Context } from '../context.js';
import { Call } from '../python-text.js';
import type { Step } from '../script.js';
import { compileFitted } from '../serving/fitted.js';
import { compileLabels, compileNames, idTypesOf, type Subject } from './id-tables.js';
import { compileModelsOnSplit } from './models-on-split.js';
import { compileIds } from './training.js';

function compileInput(
  node: InputNodes[string],
  stage: StageNode,
  context: Context,
): TableInput | FittedInput | ModelsInput | undefined {
  if (node.kind === 'modelsOnSplit') return compileModelsOnSplit(stage.name, node, context);
  return node.kind === 'fit' || node.kind === 'loadModel' ? compileFitted(node, context) : context.table(node);
}

function jobBuilder({ name, at }: StageNode, context: Context): JobBuilder {
  const subject = (side: Side, of: TableInput | FittedInput): Subject =>
    'ids' in of ? { side, at, ids: of.ids } : { side, at, ids: idTypesOf(of.columns), whose: `the ${name}'s` };
  return {
    idMaps: (rows) => compileIds(rows.step, at, context),
    names: (what, table, side, of) => compileNames(what, table, subject(side, of), context),
    labels: (what, attribute, side, of) => compileLabels(what, attribute, subject(side, of), context),
    instance: (className, positional, named) => new Call(className, positional, named),
    install: (extra) => context.script.extras.add(extra),
  };
}

export function compileStage(node: StageNode, name: string, context: Context): Step | undefined {
  const compiled = Object.entries(node.inputs).flatMap(([key, declared]) => {
    const input = compileInput(declared, node, context);
    return input ? [[key, input] as const] : [];
  });
  const inputs = Object.fromEntries(compiled);
  const faults = [...checkOptions(node.name, node.options, node.rules), ...(node.check?.(inputs, checkOptions) ?? [])];
  if (context.reportFaults(node.at, faults) || compiled.length < Object.keys(node.inputs).length) return undefined;
  const fields = node.fields(inputs, node.options, jobBuilder(node, context));
  return context.script.addNamed(name, node.at, node.className, fields);
}
