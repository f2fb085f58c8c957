import { z } from 'zod';
import { each, fact, fields } from '../../compare/outline.js';
import { heldOutFields, metricsOutline, trialOutline } from '../../compare/scores.js';
import type { ResultKind } from '../kind.js';
import * as is from '../schemas.js';
import { evaluationFinding, metricsOf, namedModels } from './finding.js';
import { evaluationBlocks, evaluationInTerminal, regressionBlocks } from './section.js';
import type { AnyEvaluation, EvaluationResult, RegressionEvaluationResult } from './types.js';

const group = { users: is.count, metrics: is.metrics };
const popularity = z.enum(['head', 'middle', 'tail']);

const evaluatedModel = is.object({
  ...is.scoredTrial,
  byUserActivity: z.array(is.object({ minItems: is.count, maxItems: is.count.nullable(), ...group })),
  byItemPopularity: z.array(
    is.object({ group: popularity, minUsers: is.count, maxUsers: is.count, items: is.count, ...group }),
  ),
});

const comparisons = z.array(
  is.object({
    a: z.string(),
    b: z.string(),
    metric: z.string(),
    difference: z.number(),
    interval: is.interval,
    p: z.number(),
    uncorrectedP: z.number(),
  }),
);

const shared: Omit<ResultKind<AnyEvaluation>, 'schema' | 'outline'> = {
  terminal: evaluationInTerminal,
  finding: evaluationFinding,
  fits: namedModels,
  contents: (result) => ({ metrics: metricsOf(result), entries: { noun: 'model', byName: result.models } }),
};

export const evaluation: ResultKind<EvaluationResult> = {
  ...shared,
  schema: is.exactly<EvaluationResult>()({
    kind: z.literal('evaluation'),
    users: is.count,
    protocol: is.protocol,
    models: z.record(z.string(), evaluatedModel),
    comparisons,
  }),
  section: { title: 'Models side by side', order: 30, blocks: evaluationBlocks },
  outline(result) {
    const models = each(result.models, (model) => ({
      ...trialOutline(model, { params: each(model.params, fact) }),
      details: [model.metrics, model.byUserActivity, model.byItemPopularity],
    }));
    return fields({ ...heldOutFields(result), models });
  },
};

export const regressionEvaluation: ResultKind<RegressionEvaluationResult> = {
  ...shared,
  schema: is.exactly<RegressionEvaluationResult>()({
    kind: z.literal('regressionEvaluation'),
    ...is.regression,
    models: z.record(z.string(), is.object({ ...is.scoredRegressor, importance: is.metrics })),
    comparisons,
  }),
  section: { title: 'Regressors side by side', order: 40, blocks: regressionBlocks },
  outline(result) {
    const models = each(result.models, (model) =>
      trialOutline(model, { params: each(model.params, fact), importance: metricsOutline(model.importance) }),
    );
    return fields({ ...heldOutFields(result), models });
  },
};
