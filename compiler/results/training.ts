/** The stages between a split and its trials: id maps, the matrices to fit, and the users to score. */
import type { Location } from '../../dsl/location.js';
import type { FeatureNodes, Holdout, MergeRule, ProtocolNode, Training } from '../../dsl/nodes.js';
import type { Protocol } from '../../dsl/protocol.js';
import { anyNumber, type Fault, flag, oneOf, optional, type Rules } from '../../dsl/rules.js';
import type { StepRef } from '../../dsl/stage.js';
import { checkOptions } from '../checks.js';
import type { Context, Relation } from '../context.js';
import { nameAfter } from '../names.js';
import { Call, MultilineString } from '../python-text.js';
import type { Step } from '../script.js';
import { checkShared } from '../tables/combining.js';
import { isTimed } from '../tables/draws.js';
import { MERGED_VALUE } from '../tables/interactions.js';
import { weightedSql, weightingsInPython } from '../tables/weighting.js';
import { compileFeatures } from './features.js';

/** Where and for what kind of model the stages are wanted. */
export interface Use {
  readonly at: Location;
  readonly ratings: boolean;
  readonly features?: FeatureNodes;
}

function mergeRule(rows: Relation, { ratings }: Use): MergeRule {
  if (!ratings) return 'sum';
  return isTimed(rows) ? 'latest' : 'mean';
}

function pairsSql(rule: MergeRule): string {
  return `SELECT user, item, ${MERGED_VALUE[rule]} AS value, count(*) AS events FROM input GROUP BY user, item`;
}

export function compileIds(rows: StepRef, at: Location, context: Context): Step {
  return context.script.add(`${rows.name}_ids`, at, 'Ids', { rows });
}

/** The matrix to fit, or one for each preparation. All are indexed by the ids of `train`. */
export function compileTraining(train: Relation, training: Training, use: Use, context: Context): unknown {
  function matrix(rows: Relation | undefined, label: string): Step | undefined {
    if (!rows) return undefined;
    const merge = mergeRule(rows, use);
    const ids = compileIds(train.step, use.at, context);
    return context.script.add(`${train.step.name}_${label}`, use.at, 'Matrix', {
      inputs: { input: rows.step },
      sql: new MultilineString(weightedSql(pairsSql(merge), rows.weightings)),
      ids,
      merge,
      weightings: weightingsInPython(pairsSql(merge), rows.weightings),
      ...compileFeatures(use.features ?? {}, { train, ids, at: use.at }, context),
    });
  }
  if ('rows' in training) return matrix(context.table(training.rows), 'matrix');
  const prepared = Object.entries(training.byPreparation);
  return Object.fromEntries(prepared.map(([name, rows]) => [name, matrix(context.table(rows), `${name}_matrix`)]));
}

export const PROTOCOL: Rules<Protocol> = {
  excludeSeen: optional(flag),
  relevantFrom: optional(anyNumber),
  candidates: optional(oneOf('all', 'heldOut')),
};

export function checkProtocol(owner: string, { options }: ProtocolNode): Fault[] {
  const faults = checkOptions(owner, options, PROTOCOL);
  if (options.candidates === 'heldOut' && options.relevantFrom === undefined) {
    faults.push({
      message: `${owner}: with candidates: 'heldOut' every candidate would be relevant, and every ranking perfect.`,
      fix: 'Add relevantFrom, the lowest value that counts as relevant.',
    });
  }
  return faults;
}

export function compileHoldout(
  holdout: Holdout,
  protocol: ProtocolNode,
  use: Use,
  context: Context,
): { step: Step; train: Relation } | undefined {
  const [train, heldOut] = [context.table(holdout.train), context.table(holdout.heldOut)];
  const negatives = protocol.negatives && context.table(protocol.negatives);
  if (!train || !heldOut) return undefined;
  for (const [owner, other] of Object.entries({ 'train and the held-out rows': heldOut, candidates: negatives })) {
    const faults = other && ['user', 'item'].flatMap((id) => checkShared(owner, id, train.columns, other.columns));
    context.reportFaults(use.at, faults ?? []);
  }

  const merge = mergeRule(heldOut, use);
  const { excludeSeen = true, relevantFrom, candidates = 'all' } = protocol.options;
  const step = context.script.add(nameAfter(heldOut.step, 'holdout'), use.at, 'Holdout', {
    inputs: { input: heldOut.step },
    sql: new MultilineString(pairsSql(merge)),
    ids: compileIds(train.step, use.at, context),
    merge,
    protocol: new Call('Protocol', [], { excludeSeen, relevantFrom, candidates: negatives ? 'listed' : candidates }),
    negatives: negatives?.step,
  });
  return { step, train };
}
