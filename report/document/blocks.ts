/** What a report says, apart from how it looks. Every string is plain text, which each view escapes. */
import type { NamedFits } from '../caveats.js';
import type { AnyParams } from '../results.js';
import type { Plot } from './plots.js';

export interface Figure {
  readonly value: number;
  readonly text: string;
  /** Its interval or spread, as shown after it and as further columns of a CSV file. */
  readonly spread?: { readonly text: string; readonly parts: Readonly<Record<string, number>> };
}

export type Cell = string | Figure | null;

export interface Table {
  readonly kind: 'table';
  readonly title: string;
  readonly note?: string;
  /** The caveats of all its rows. Those that differ by row are in a column. */
  readonly caveat?: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
  /** The index of the winning row. */
  readonly best?: number;
  /** It repeats a chart, or is detail, so a page shows it on request. */
  readonly folded?: boolean;
}

export interface Chart {
  readonly kind: 'chart';
  readonly title: string;
  readonly note?: string;
  readonly caveat?: string;
  readonly plot: Plot;
}

export interface Fact {
  readonly label: string;
  readonly value: string;
  readonly note?: string;
}

export type Block =
  | Table
  | Chart
  | { readonly kind: 'text' | 'code' | 'caveat'; readonly text: string }
  | { readonly kind: 'list'; readonly items: readonly string[] }
  | { readonly kind: 'facts'; readonly facts: readonly Fact[] }
  | { readonly kind: 'gallery'; readonly figures: readonly (Chart | Table)[] };

export interface Section {
  readonly title: string;
  /** The name of the result that it is about, unless the title says it already. */
  readonly result?: string;
  readonly blocks: readonly Block[];
}

/** A result's conclusion: which model or trial is best, and how sure that is. */
export interface Finding {
  readonly headline: string;
  readonly details: readonly string[];
  readonly facts: readonly Fact[];
  readonly chart?: Chart;
  /** Whether it rests on test rows, and so comes before any search. */
  readonly isOnTest?: boolean;
  /** The parameters of the model that is ahead. */
  readonly params?: AnyParams;
  /** The models or trials whose figures it quotes. */
  readonly quoted?: NamedFits;
  readonly next: readonly string[];
}

export interface ReportDocument {
  readonly pipeline: string;
  readonly status: string;
  /** When it ran, and for how long. */
  readonly byline: string;
  /** Why the run stopped, if it did. */
  readonly failure?: { readonly headline: string; readonly lines: readonly string[] };
  readonly finding: Finding;
  readonly sections: readonly Section[];
}
