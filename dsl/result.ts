import { REPORT_ENTRY } from './hidden.js';

/** What a declared result will be in the report. */
export interface ReportEntry<Kind extends string = string> {
  readonly kind: Kind;
  /** The names of its models or indexes. */
  readonly names?: readonly string[];
  /** As the user gave them, so not yet checked. */
  readonly metrics?: readonly unknown[];
}

/** The `kind` of a declared result's entry in the report. */
export type ReportKindOf<Declared> = Declared extends { readonly [REPORT_ENTRY]: ReportEntry<infer Kind> }
  ? Kind
  : 'table';

/** Tables and interactions carry no entry of their own. */
export function reportEntryOf(declared: object): ReportEntry {
  return REPORT_ENTRY in declared ? (declared[REPORT_ENTRY] as ReportEntry) : { kind: 'table' };
}
