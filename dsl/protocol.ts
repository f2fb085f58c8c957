import type { METRICS_AT_K, WHOLE_METRICS } from '../shared/metrics.js';
import { NODE } from './hidden.js';
import type { Interactions } from './interactions.js';
import { assertKind } from './kinds.js';
import type { ProtocolNode } from './nodes.js';

export type Metric = `${(typeof METRICS_AT_K)[number]}@${number}` | (typeof WHOLE_METRICS)[number];

/** What is ranked, and what counts as a hit. */
export interface Protocol {
  /** Whether a user's training items are left out of the ranking. By default they are. */
  readonly excludeSeen?: boolean;
  /** The lowest held-out value that counts as relevant. By default any value above 0 does. */
  readonly relevantFrom?: number;
  /**
   * `'all'` (the default) ranks every item. `'heldOut'` ranks only the user's own held-out items, and needs
   * `relevantFrom`. Interactions list each user's negatives, which are ranked together with the held-out items.
   */
  readonly candidates?: 'all' | 'heldOut' | Interactions;
}

export function protocolOf({ candidates, ...options }: Protocol): ProtocolNode {
  if (typeof candidates !== 'object') return { options: { ...options, candidates }, negatives: undefined };
  assertKind('Listed candidates', candidates, 'interactions');
  return { options, negatives: candidates[NODE] };
}
