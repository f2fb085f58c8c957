import type { Family, ValuesOf } from '../../dsl/family.js';
import type { Location } from '../../dsl/location.js';
import type { FeatureNodes, ModelNode, Options } from '../../dsl/nodes.js';
import { checkOptions, shown } from '../checks.js';
import type { Context } from '../context.js';
import { Call, Code } from '../python-text.js';
import { compileSearch } from './search.js';
import type { Use } from './training.js';

export interface CompiledModel {
  readonly python: Call | Code;
  readonly family: Family;
  /** As declared. A search's winner may differ in all but the family's fixed parameters. */
  readonly params: Options;
  readonly features: FeatureNodes;
  readonly valuesOf: ValuesOf;
}

export function compileModel(node: ModelNode, context: Context): CompiledModel | undefined {
  if (node.kind === 'best') {
    const search = compileSearch(node.search, context);
    return search && { ...search.model, python: new Code(`${search.step.text}.best`) };
  }
  const { family, params, features, at } = node;
  const valuesOf = (param: string): unknown[] => [params[param]];
  const faults = checkOptions(family.name, params, family.rules);
  context.reportFaults(at, faults.length > 0 ? faults : (family.conflicts?.(valuesOf, shown) ?? []));
  if (family.extra !== undefined) context.script.extras.add(family.extra);
  return { python: new Call(family.className, [], params), family, params, features, valuesOf };
}

export function useBy({ family, features }: CompiledModel, at: Location): Use {
  return { at, ratings: family.capabilities.includes('ratings'), features };
}
