import { required } from './columns.js';
import { NODE, REPORT_ENTRY, type TYPES } from './hidden.js';
import type { Interaction, Interactions } from './interactions.js';
import { assertKind, isKind } from './kinds.js';
import type { StageNode } from './nodes.js';
import type { ReportEntry } from './result.js';
import { checkLabels, optional, wholeNumber } from './rules.js';
import { declareStage } from './stage.js';
import type { Table } from './table.js';

export interface Profile<Row = unknown, OfInteractions extends boolean = boolean> {
  readonly [NODE]: StageNode;
  readonly [REPORT_ENTRY]: ReportEntry<'profile'>;
  readonly [TYPES]?: [Row, OfInteractions];
}

export interface ProfileOptions {
  /** How many of each column's most frequent values to list. By default 10. */
  readonly top?: number;
}

/** What each column holds, with raw values, and how the pairs are spread over users and items. */
export function profile<Row extends Interaction>(rows: Interactions<Row>, options?: ProfileOptions): Profile<Row, true>;
/** What each column holds: nulls, distinct and frequent values, quantiles, a histogram and its outliers. */
export function profile<Row>(rows: Table<Row>, options?: ProfileOptions): Profile<Row, false>;
export function profile(rows: Interactions | Table<unknown>, options: ProfileOptions = {}): Profile {
  const interactions = isKind(rows, 'interactions');
  if (!interactions) assertKind('The first argument of profile', rows, 'table');
  return declareStage({
    entry: { kind: 'profile' },
    name: 'profile',
    className: 'Profile',
    inputs: { input: rows[NODE] },
    options: { ...options },
    rules: { top: optional(wholeNumber(1, 1000)) },
    check: ({ input }) => checkLabels('profile: a column', Object.keys(input?.columns ?? {})),
    fields({ input }, { top = 10 }) {
      const types = Object.entries(input.columns).map(([column, type]) => [column, required(type)] as const);
      return { rows: input.step, columns: Object.fromEntries(types), interactions, top };
    },
  });
}
