import type { ProfileNode } from '../../dsl/analysis.js';
import { required } from '../column-types.js';
import type { Context } from '../context.js';
import { checkLabels, checkOptions, optional, wholeNumber } from '../rules.js';
import type { Step } from '../script.js';

export function compileProfile(node: ProfileNode, name: string, context: Context): Step | undefined {
  const { interactions, options, at } = node;
  const input = context.table(node.input);
  const faults = [
    ...checkOptions('profile', options, { top: optional(wholeNumber(1, 1000)) }),
    ...checkLabels('profile: a column', Object.keys(input?.columns ?? {})),
  ];
  if (!context.passes(at, faults) || !input) return undefined;
  const columns = Object.fromEntries(Object.entries(input.columns).map(([column, type]) => [column, required(type)]));
  const fields = { rows: input.step, columns, interactions, top: options.top ?? 10 };
  return context.script.addNamed(name, at, 'Profile', fields);
}
