/** What a search may try. */
import type { Options } from '../../dsl/nodes.js';
import { checkedElsewhere, type Fault, flag, optional, type Rule } from '../../dsl/rules.js';
import type { Range } from '../../dsl/search.js';
import { checkName, checkOptions, checkValue, shown } from '../checks.js';
import { Call } from '../python-text.js';
import type { CompiledModel } from './models.js';

function tunable({ family }: CompiledModel): Map<string, Rule> {
  const rules = Object.entries({ ...family.rules, prepare: checkedElsewhere });
  return new Map(rules.filter(([name]) => !family.fixed?.includes(name)));
}

function checkRange(name: string, range: Options, rule: Rule): Fault[] {
  const faults = checkOptions(`The range of ${name}`, range, { min: rule, max: rule, log: optional(flag) });
  if (faults.length > 0) return faults;
  const { min, max, log } = range;
  if (typeof min !== 'number' || typeof max !== 'number' || min >= max) {
    return [{ message: `The range of ${name} needs two numbers, with min below max.` }];
  }
  return log && min <= 0 ? [{ message: `The range of ${name} is logarithmic, so its min must be above 0.` }] : [];
}

function checkDimension(name: string, values: unknown, rule: Rule, takesRanges: boolean): Fault[] {
  if (Array.isArray(values) && values.length > 0) {
    return values.flatMap((value) => checkValue(`Each ${name} to try`, value, rule));
  }
  const isRange = typeof values === 'object' && values !== null && !Array.isArray(values);
  if (isRange && takesRanges) return checkRange(name, values as Options, rule);
  const fix = isRange ? "Ranges need strategy: 'random' or 'tpe'." : undefined;
  return [{ message: `${name} needs a list of values to try, not ${shown(values)}.`, fix }];
}

function dimensions(space: Options): [string, unknown][] {
  return Object.entries(space).filter(([, values]) => values !== undefined);
}

export function checkSpace(space: Options, model: CompiledModel, takesRanges: boolean): Fault[] {
  const rules = tunable(model);
  return dimensions(space).flatMap(([name, values]) => {
    const rule = rules.get(name);
    if (rule) return checkDimension(name, values, rule, takesRanges);
    return checkName(`A search over this ${model.family.name} cannot vary`, name, [...rules.keys()]);
  });
}

/** How many different values each parameter has, for a space of lists that has passed `checkSpace`. */
export function sizesOf(space: Options): bigint[] {
  return dimensions(space).map(([, values]) => BigInt(new Set(values as unknown[]).size));
}

/** For a space that has passed `checkSpace`. */
export function spaceInPython(space: Options, model: CompiledModel): Options {
  const rules = tunable(model);
  const entries = dimensions(space).map(([name, values]) => {
    if (Array.isArray(values)) return [name, [...new Set(values)]] as const;
    const { min, max, log } = values as Range;
    return [name, new Call('Range', [min, max], { log, integer: rules.get(name)?.integer })] as const;
  });
  return Object.fromEntries<unknown>(entries);
}
