import type { z } from 'zod';
import type { NamedFits } from '../caveats.js';
import type { Outline } from '../compare/outline.js';
import type { Block, Finding } from '../document/blocks.js';

/** The descriptor of one kind of result: how it is validated, shown and compared. */
export interface ResultKind<Result> {
  /** @internal It is left out of the declarations, so that users' compilers do not load zod's types. */
  readonly schema: z.ZodType<Result>;
  /** Its section of the page and the Markdown. Sections are sorted by `order`. */
  readonly section?: { readonly title: string; readonly order: number; blocks(result: Result): Block[] };
  /** Its row under "Outputs". */
  output?(result: Result): { readonly rows: number; readonly format: string; readonly path: string };
  /** The line after its name in the terminal, and the blocks under that. */
  terminal(result: Result): [heading: string, ...blocks: Block[]];
  /** What `recloom compare` looks at. `other` is the result of the same name in the other run. */
  outline(result: Result, other: Result): Outline;
  /** Its conclusion, which opens its section and may lead the report. `warnings` has the codes of its stage's. */
  finding?(result: Result, warnings: readonly string[]): Finding | undefined;
  /** The models or trials in it that may have caveats. A `caveats` field on the result itself needs no entry. */
  fits?(result: Result): NamedFits;
  /** The metrics and named entries that it has, which `loadReport` checks against the pipeline's. */
  contents?(result: Result): {
    readonly metrics: readonly string[];
    readonly entries?: { readonly noun: string; readonly byName: object };
  };
}
