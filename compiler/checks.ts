/** Checks the values that users pass against their rules. */
import { inspect } from 'node:util';
import type { Options } from '../dsl/nodes.js';
import type { Fault, Rule, Rules } from '../dsl/rules.js';
import { suggest } from './suggest.js';

export function shown(value: unknown): string {
  return inspect(value, { depth: 1, breakLength: Infinity, maxArrayLength: 5, maxStringLength: 80 });
}

export function checkValue(what: string, value: unknown, rule: Rule): Fault[] {
  return rule.accepts(value) ? [] : [{ message: `${what} must be ${rule.expected}, not ${shown(value)}.` }];
}

export function checkName(what: string, name: unknown, choices: readonly string[]): Fault[] {
  if (typeof name === 'string' && choices.includes(name)) return [];
  return [{ message: `${what} ${shown(name)}.`, fix: suggest(String(name), choices) }];
}

export function checkOptions(owner: string, options: object, rules: Rules): Fault[] {
  const given: Options = { ...options };
  return [
    ...Object.keys(given).flatMap((name) => checkName(`${owner} has no option`, name, Object.keys(rules))),
    ...Object.entries(rules).flatMap(([name, rule]) => checkValue(`${owner}: ${name}`, given[name], rule)),
  ];
}
