import type { Columns } from '../dsl/columns.js';
import type { ServedNode, TableNode, Weighting } from '../dsl/nodes.js';
import type { Location } from '../dsl/location.js';
import { counted, MOST_CHAINED_STEPS } from './limits.js';
import type { Problem } from './problem.js';
import { Paragraph } from './python-text.js';
import type { Fault } from './rules.js';
import type { Script, Step } from './script.js';
import { inputsOf } from './tables/inputs.js';

/** A compiled table: its step, and what later steps need to know of it. */
export interface Relation {
  readonly step: Step;
  readonly stored: boolean;
  /** A short name for the file or step that the rows first came from. */
  readonly source: string;
  readonly columns: Columns;
  /** Whether a double may be NaN or infinite. Sources and interactions refuse those, but arithmetic can make them. */
  readonly computed: boolean;
  /** To apply at fit time, in order. */
  readonly weightings: readonly Weighting[];
  /** The seeded operations that these rows have been through. */
  readonly draws: readonly string[];
}

export interface SqlStep {
  readonly hint: string;
  readonly at: Location;
  readonly inputs: Readonly<Record<string, Relation>>;
  readonly sql: string;
  /** A `View` is worked out wherever it is read. The others are stored stages. */
  readonly type?: 'View' | 'Query' | 'ExternalQuery' | 'Interactions' | 'Keep' | 'Split';
  readonly fields?: Readonly<Record<string, unknown>>;
}

/** The state of one compilation. A step that cannot be compiled is undefined, and has left a problem that says why. */
export class Context {
  readonly problems: Problem[] = [];
  /** Set along with the results' side of a compilation: a model is fitted to a table, and its lists are one. */
  compileServed?: (node: ServedNode) => Relation | undefined;
  private readonly relations = new Map<TableNode, Relation | undefined>();
  private readonly chainLengths = new Map<TableNode, number>();

  constructor(
    readonly script: Script,
    private readonly compileTable: (node: TableNode, context: Context) => Relation | undefined,
  ) {}

  table(node: TableNode): Relation | undefined {
    // Inputs first and in a loop, so that a long chain of steps needs no deep stack.
    const waiting = [node];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      if (this.relations.has(next)) continue;
      const inputs = inputsOf(next);
      const missing = inputs.filter((input) => !this.relations.has(input));
      if (missing.length > 0) waiting.push(next, ...missing.reverse());
      else this.relations.set(next, this.isWithinLimit(next, inputs) ? this.compileTable(next, this) : undefined);
    }
    return this.relations.get(node);
  }

  private isWithinLimit(node: TableNode, inputs: readonly TableNode[]): boolean {
    const before = inputs.reduce((most, input) => Math.max(most, this.chainLengths.get(input) ?? 0), 0);
    this.chainLengths.set(node, before + 1);
    if (before === MOST_CHAINED_STEPS) {
      const message = `More than ${counted(MOST_CHAINED_STEPS)} table steps follow one another, which is the limit.`;
      const fix =
        'Do the work of many steps in one: filter with list.includes(row.x), or read many files with a pattern.';
      this.passes(node.at, [{ message, fix }]);
    }
    return before < MOST_CHAINED_STEPS;
  }

  /** Records the faults, and tells whether there were none. */
  passes(at: Location, faults: readonly Fault[]): boolean {
    this.problems.push(...faults.map((fault) => ({ ...fault, at })));
    return faults.length === 0;
  }

  /** Says which result or model the steps that `compile` adds are for, in case their plain names are taken. */
  for<T>(label: string | undefined, compile: () => T): T {
    return this.script.names.for(label, compile);
  }

  /** A step of SQL over named inputs. It inherits from its first input all that `changes` does not replace. */
  sql({ hint, at, inputs, sql, type = 'View', fields }: SqlStep, changes: Partial<Relation> = {}): Relation {
    const steps = Object.fromEntries(Object.entries(inputs).map(([alias, input]) => [alias, input.step]));
    const [first = { source: hint, columns: {}, weightings: [] }] = Object.values(inputs);
    const step = this.script.add(hint, at, type, { inputs: steps, sql: new Paragraph(sql), ...fields }, first.source);
    const computed = Object.values(inputs).some((input) => input.computed);
    const draws = [...new Set(Object.values(inputs).flatMap((input) => input.draws))];
    return { ...first, computed, draws, ...changes, step, stored: type !== 'View' };
  }
}
