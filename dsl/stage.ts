/** A result that is one stage of the job, declared so fully that the compiler needs no code of its own for it. */
import type { AttributeNode } from './attribute.js';
import type { Columns, IdTypes } from './columns.js';
import type { Family } from './family.js';
import { NODE, REPORT_ENTRY } from './hidden.js';
import type { ModelsOnSplitNode, TestRound } from './models-on-split.js';
import { type FittedNode, node, type Options, type Side, type StageNode, type TableNode } from './nodes.js';
import type { ReportEntry } from './result.js';
import type { Fault, Rules } from './rules.js';

/** A step of the job. As the value of a field, it becomes the Python variable that holds the step. */
export interface StepRef {
  readonly name: string;
}

export interface TableInput {
  readonly step: StepRef;
  readonly columns: Columns;
}

export interface FittedInput {
  readonly step: StepRef;
  readonly ids: IdTypes;
  /** Unknown for a loaded model until the job runs. */
  readonly family?: Family;
}

export interface ModelsInput {
  readonly metrics: readonly unknown[];
  /** Adds the steps that the models need to be fitted and scored on these rows. `baseline` adds popularity's. */
  on(
    round: TestRound,
  ): { models: Options; holdout: StepRef; ownHoldouts: unknown; baseline: () => unknown } | undefined;
}

export type InputNodes = Readonly<Record<string, TableNode | FittedNode | ModelsOnSplitNode>>;

type InputOf<N> = N extends TableNode ? TableInput : N extends FittedNode ? FittedInput : ModelsInput;
type Inputs<Nodes> = { readonly [Name in keyof Nodes]: InputOf<Nodes[Name]> };

/** What the compiler offers for a stage's fields. `what` names an option in messages. */
export interface JobBuilder {
  /** The step that numbers the users and items of some interactions. */
  idMaps(rows: TableInput): StepRef;
  /** A step with one `name` for each of the input's users or items, if there is a table. */
  names(what: string, table: TableNode | undefined, side: Side, of: TableInput | FittedInput): StepRef | undefined;
  /** The same with one `label`, from any column. */
  labels(what: string, attribute: AttributeNode, side: Side, of: TableInput | FittedInput): unknown;
  /** An instance of a class in `recloom_jobs.api`. */
  instance(className: string, positional: readonly unknown[], named: Options): unknown;
  /** Asks for an optional set of Python packages. */
  install(extra: string): void;
}

export interface Stage<Given = Options, Nodes = InputNodes> {
  /** Its function in the DSL, for messages. */
  readonly name: string;
  /** Its class in `recloom_jobs.api`. */
  readonly className: string;
  readonly inputs: Nodes;
  readonly options: Given;
  readonly rules: NoInfer<Rules<Given>>;
  /** Checks that no rule of one option can make. An input with faults of its own is missing. */
  check?(inputs: Partial<Inputs<Nodes>>, checkOptions: (what: string, given: object, rules: Rules) => Fault[]): Fault[];
  /** The class's arguments, in camelCase. It is called only if every check has passed. */
  fields(inputs: Inputs<Nodes>, options: Given, job: JobBuilder): Options;
}

export function declareStage<const Kind extends string, Given extends object, Nodes extends InputNodes>(
  stage: Stage<Given, Nodes> & { readonly entry: ReportEntry<Kind> },
): { readonly [NODE]: StageNode; readonly [REPORT_ENTRY]: ReportEntry<Kind> } {
  return Object.freeze({ [NODE]: node('stage', stage as unknown as Stage), [REPORT_ENTRY]: stage.entry });
}
