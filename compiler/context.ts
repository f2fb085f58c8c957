import type { Columns } from '../dsl/columns.js';
import type { Location } from '../dsl/location.js';
import type { Options, ResultNode, TableNode, Weighting } from '../dsl/nodes.js';
import type { Fault } from '../dsl/rules.js';
import { counted, MAX_CHAINED_STEPS } from './limits.js';
import type { Problem } from './problem.js';
import { MultilineString } from './python-text.js';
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
  readonly mayBeNonFinite: boolean;
  /** To apply at fit time, in order. */
  readonly weightings: readonly Weighting[];
  /** The seeded operations that these rows have been through. */
  readonly draws: readonly string[];
}

/** The relation of a stage that makes its own rows. */
export function storedRelation(step: Step, columns: Columns, source = step.name): Relation {
  return { step, stored: true, source, columns, mayBeNonFinite: false, weightings: [], draws: [] };
}

export interface SqlStep {
  readonly hint: string;
  readonly at: Location;
  readonly inputs: Readonly<Record<string, Relation>>;
  readonly sql: string;
  /** A `View` is computed wherever it is read. The others are stored stages. */
  readonly type?: 'View' | 'Query' | 'ExternalQuery' | 'Interactions' | 'Keep' | 'Split';
  readonly fields?: Readonly<Record<string, unknown>>;
}

/** The state of one compilation. A step that cannot be compiled is undefined, and has left a problem that says why. */
export class Context {
  readonly problems: Problem[] = [];
  private readonly relations = new Map<TableNode, Relation | undefined>();
  private readonly results = new Map<ResultNode, unknown>();
  private readonly chainLengths = new Map<TableNode, number>();

  constructor(
    readonly script: Script,
    private readonly resultNames: ReadonlyMap<ResultNode, string>,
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
    if (before === MAX_CHAINED_STEPS) {
      const message = `More than ${counted(MAX_CHAINED_STEPS)} table steps follow one another, which is the limit.`;
      const fix =
        'Do the work of many steps in one: filter with list.includes(row.x), or read many files with a pattern.';
      this.reportFaults(node.at, [{ message, fix }]);
    }
    return before < MAX_CHAINED_STEPS;
  }

  /** Records the faults, and tells whether there were any. */
  reportFaults(at: Location, faults: readonly Fault[]): boolean {
    this.problems.push(...faults.map((fault) => ({ ...fault, at })));
    return faults.length > 0;
  }

  /** Says which result or model the steps that `compile` adds are for, in case their plain names are taken. */
  for<T>(label: string | undefined, compile: () => T): T {
    return this.script.names.for(label, compile);
  }

  /** Compiles a search or a fitted model once, however many results read it. */
  once<T>(node: ResultNode, label: string | undefined, compile: () => T): T {
    if (!this.results.has(node)) this.results.set(node, this.for(this.resultNames.get(node) ?? label, compile));
    return this.results.get(node) as T;
  }

  /** Adds a node's step under its name among the results, or else under a name like `hint`. */
  addStep(node: ResultNode, hint: string, type: string, fields: Options): Step {
    const name = this.resultNames.get(node);
    return name === undefined
      ? this.script.add(hint, node.at, type, fields)
      : this.script.addNamed(name, node.at, type, fields);
  }

  /** A step of SQL over named inputs. It inherits from its first input all that `changes` does not replace. */
  sql({ hint, at, inputs, sql, type = 'View', fields }: SqlStep, changes: Partial<Relation> = {}): Relation {
    const steps = Object.fromEntries(Object.entries(inputs).map(([alias, input]) => [alias, input.step]));
    const [first = { source: hint, columns: {}, weightings: [] }] = Object.values(inputs);
    const step = this.script.add(
      hint,
      at,
      type,
      { inputs: steps, sql: new MultilineString(sql), ...fields },
      first.source,
    );
    const mayBeNonFinite = Object.values(inputs).some((input) => input.mayBeNonFinite);
    const draws = [...new Set(Object.values(inputs).flatMap((input) => input.draws))];
    return { ...first, mayBeNonFinite, draws, ...changes, step, stored: type !== 'View' };
  }
}
