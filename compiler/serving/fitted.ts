/** Models that can serve: those fitted here, and those loaded. */
import type { IdTypes } from '../../dsl/columns.js';
import type { FitNode, FittedNode, LoadModelNode, Options } from '../../dsl/nodes.js';
import { checkedElsewhere, oneOf, optional } from '../../dsl/rules.js';
import type { FittedInput } from '../../dsl/stage.js';
import { checkPath } from '../check-path.js';
import { checkOptions } from '../checks.js';
import type { Context } from '../context.js';
import { Call } from '../python-text.js';
import { compileNames, idTypesOf } from '../results/id-tables.js';
import { compileModel, useBy } from '../results/models.js';
import { compileTraining } from '../results/training.js';
import type { Step } from '../script.js';
import { isTimed } from '../tables/draws.js';

export interface CompiledFit extends FittedInput {
  readonly step: Step;
}

type Draft = Omit<CompiledFit, 'step'> & { readonly type: string; readonly fields: Options };

const ID_TYPE = optional(oneOf('string', 'int', 'long', 'double'));

function fit(node: FitNode, context: Context): Draft | undefined {
  context.reportFaults(node.at, checkOptions('fit', node.options, { itemNames: checkedElsewhere }));
  const model = compileModel(node.model, context);
  const rows = context.table(node.rows);
  if (!model || !rows) return undefined;
  const { family } = model;
  if (!family.capabilities.includes('save')) {
    const fix = 'Use it in a search or an evaluation, or fit another model.';
    context.reportFaults(node.at, [{ message: `fit: ${family.name} cannot be saved.`, fix }]);
  }
  const [use, earlier] = [useBy(model, node.at), context.problems.length];
  const asChosen = compileTraining(rows, node.training, use, context);
  // Rows without times cannot take a search's steps that need them. Released programs do this, so it is only a caveat.
  const plain = !isTimed(rows) && context.problems.length > earlier && node.plainTraining;
  if (plain) context.problems.length = earlier;
  const matrix = plain ? compileTraining(rows, plain, use, context) : asChosen;
  const fields = { entrant: new Call('ModelSpec', [model.python, matrix]), unprepared: plain ? true : undefined };
  return { type: 'Fit', fields, ids: idTypesOf(rows.columns), family };
}

function loaded({ uri, options, at }: LoadModelNode, context: Context): Draft | undefined {
  const faults = [
    ...checkPath('loadModel', uri),
    ...checkOptions('loadModel', options, { user: ID_TYPE, item: ID_TYPE, itemNames: checkedElsewhere }),
  ];
  if (context.reportFaults(at, faults)) return undefined;
  const ids = { user: options.user ?? 'string', item: options.item ?? 'string' } as IdTypes;
  context.script.paths.add(uri);
  return { type: 'LoadModel', fields: { path: uri, idTypes: ids }, ids };
}

export function compileFitted(node: FittedNode, context: Context): CompiledFit | undefined {
  return context.once(node, 'model', () => {
    const draft = node.kind === 'fit' ? fit(node, context) : loaded(node, context);
    if (!draft) return undefined;
    const { type, fields, ids, family } = draft;
    const itemNames = compileNames('itemNames', node.itemNames, { side: 'item', ids, at: node.at }, context);
    return { step: context.addStep(node, 'model', type, { ...fields, itemNames }), ids, family };
  });
}
