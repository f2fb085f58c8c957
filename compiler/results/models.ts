import type { AnySearchNode, FeatureNodes, FittedNode, ModelNode, Options } from '../../dsl/nodes.js';
import type { Location } from '../../dsl/location.js';
import type { Context } from '../context.js';
import { Call, Code } from '../python-text.js';
import { checkOptions } from '../rules.js';
import type { Step } from '../script.js';
import type { CompiledFit } from '../serving/fitted.js';
import { FAMILIES, type Family } from './families.js';
import type { Use } from './training.js';

export interface CompiledModel {
  readonly python: Call | Code;
  readonly name: string;
  readonly family: Family;
  /** As declared. A search's winner may differ in all but the family's fixed parameters. */
  readonly params: Options;
  readonly features: FeatureNodes;
  /** Every value that a parameter may turn out to have. */
  readonly valuesOf: (name: string) => readonly unknown[];
}

export interface CompiledSearch {
  readonly step: Step;
  readonly model: CompiledModel;
}

/** The results' side of a compilation. */
export interface ResultContext {
  readonly context: Context;
  search(node: AnySearchNode): CompiledSearch | undefined;
  fitted(node: FittedNode): CompiledFit | undefined;
}

export function compileModel(node: ModelNode, results: ResultContext): CompiledModel | undefined {
  if (node.kind === 'best') {
    const search = results.search(node.search);
    return search && { ...search.model, python: new Code(`${search.step.text}.best`) };
  }
  const { family: name, params, features, at } = node;
  const family = FAMILIES[name];
  if (family === undefined) throw new Error(`This version of recloom has no model named ${name}.`);
  const valuesOf = (param: string): unknown[] => [params[param]];
  const faults = checkOptions(name, params, family.rules(params));
  results.context.passes(at, faults.length > 0 ? faults : (family.conflicts?.(valuesOf) ?? []));
  if (family.extra !== undefined) results.context.script.extras.add(family.extra);
  return { python: new Call(family.type, [], params), name, family, params, features, valuesOf };
}

export function useBy(model: CompiledModel, at: Location): Use {
  return { at, ratings: takesRatings(model), features: model.features };
}

export function takesRatings({ family, params }: CompiledModel): boolean {
  return family.takesRatings(params);
}
