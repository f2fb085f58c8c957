import type { ResultNode } from './nodes.js';
import { DECLARED_AT, type NODE } from './hidden.js';
import { callSite, type Location } from './location.js';

/** Searches, evaluations, fitted models, analyses, exports and tables, by the names they get in the report. */
export type Results = Readonly<Record<string, { readonly [NODE]: ResultNode }>>;

export type ParamValue = string | number | boolean | Date | readonly string[] | readonly number[];
export type Params = Readonly<Record<string, ParamValue>>;

type Widened<Value> = Value extends boolean ? boolean : Value;

export interface Pipeline<R extends Results = Results, P extends Params = Params> {
  readonly name: string;
  readonly [DECLARED_AT]: Location;
  readonly defaults: P;
  /** The results, as declared under these parameters. Nothing runs. */
  build(params: P): R;
}

/** Names the results of a study. Only what they depend on is compiled. */
export function pipeline<R extends Results>(name: string, results: R): Pipeline<R, Record<string, never>>;
/** A study with parameters, which `--set name=value` or `run(…, { params })` can change from these defaults. */
export function pipeline<R extends Results, P extends Params>(
  name: string,
  defaults: P,
  build: (params: { [Key in keyof P]: Widened<P[Key]> }) => R,
): Pipeline<R, { [Key in keyof P]: Widened<P[Key]> }>;
export function pipeline(name: string, given: Results | Params, build?: (params: Params) => Results): Pipeline {
  const copy = Object.freeze({ ...given });
  const rest = build ? { defaults: copy as Params, build } : { defaults: {}, build: () => copy as Results };
  return Object.freeze({ name, [DECLARED_AT]: callSite(), ...rest });
}
