/** Outlines of what several kinds of result share. Times are left out, as is whether work was reused. */
import type { Estimates, ProtocolReport, ScoredTrial, Setting } from '../results.js';
import { each, fact, fields, measured, type Outline } from './outline.js';

export function metricsOutline(estimates: Estimates<string>): Outline {
  return each(estimates, ({ value }) => measured(value));
}

export function protocolOutline(protocol: ProtocolReport): Outline {
  return fields({
    excludeSeen: fact(protocol.excludeSeen),
    relevantFrom: fact(protocol.relevantFrom),
    candidates: fact(protocol.candidates),
    merge: fact(protocol.merge),
    users: measured(protocol.users),
    coldUsers: measured(protocol.coldUsers),
    pairs: measured(protocol.pairs),
    coldPairs: measured(protocol.coldPairs),
    sharedPairs: measured(protocol.sharedPairs),
    nonPositivePairs: measured(protocol.nonPositivePairs ?? 0),
  });
}

/** The fields that say what the models were scored on. */
export function heldOutFields(
  result: Setting<string> | { readonly protocol: ProtocolReport },
): Record<string, Outline> {
  if ('protocol' in result) return { protocol: protocolOutline(result.protocol) };
  const mean = fields({ prediction: measured(result.mean.prediction), metrics: metricsOutline(result.mean.metrics) });
  return { target: fact(result.target), rows: measured(result.rows), mean };
}

export function trialOutline(trial: ScoredTrial, more: Record<string, Outline> = {}): Outline {
  const metrics = metricsOutline(trial.metrics);
  const own = { engine: fact(trial.engine), metrics, droppedPairs: measured(trial.droppedPairs) };
  return { ...fields({ ...more, ...own }, metrics.value), caveats: trial.caveats };
}
