/** Checks of the values that users pass. Types catch many mistakes first, but not ranges, and not in JavaScript. */
import { inspect } from 'node:util';
import type { Options } from '../dsl/nodes.js';
import type { Problem } from './problem.js';
import { suggest } from './suggest.js';

export type Fault = Omit<Problem, 'at'>;

export interface Rule {
  readonly expected: string;
  readonly integer?: boolean;
  accepts(value: unknown): boolean;
}

export type Rules = Readonly<Record<string, Rule>>;

export function shown(value: unknown): string {
  return inspect(value, { depth: 1, breakLength: Infinity, maxArrayLength: 5, maxStringLength: 80 });
}

export function numberWhere(expected: string, test: (value: number) => boolean): Rule {
  return { expected, accepts: (value) => typeof value === 'number' && Number.isFinite(value) && test(value) };
}

export function wholeNumber(least: number, most = 2 ** 31 - 1): Rule {
  const range = most < 2 ** 31 - 1 ? `from ${least} to ${most}` : `of ${least} or more`;
  const test = (value: number): boolean => Number.isInteger(value) && value >= least && value <= most;
  return { ...numberWhere(`a whole number ${range}`, test), integer: true };
}

export function oneOf(...choices: readonly unknown[]): Rule {
  return { expected: `one of ${choices.map(shown).join(', ')}`, accepts: (value) => choices.includes(value) };
}

export function optional(rule: Rule): Rule {
  return { ...rule, accepts: (value) => value === undefined || rule.accepts(value) };
}

export const anyNumber = numberWhere('a finite number', () => true);
export const nonNegative = numberWhere('a number of 0 or more', (value) => value >= 0);
export const share = numberWhere('a number between 0 and 1', (value) => value > 0 && value < 1);
export const flag = oneOf(true, false);
export const seed: Rule = { ...wholeNumber(0), expected: `a whole number from 0 to ${2 ** 31 - 1}` };
export const text: Rule = { expected: 'some text', accepts: (value) => typeof value === 'string' && value !== '' };

/** For an option that the DSL takes out. It is listed so that a misspelling of it is recognised. */
export const checkedApart: Rule = { expected: 'anything', accepts: () => true };

export function checkValue(what: string, value: unknown, rule: Rule): Fault[] {
  return rule.accepts(value) ? [] : [{ message: `${what} must be ${rule.expected}, not ${shown(value)}.` }];
}

export function checkName(what: string, name: unknown, choices: readonly string[]): Fault[] {
  if (typeof name === 'string' && choices.includes(name)) return [];
  return [{ message: `${what} ${shown(name)}.`, fix: suggest(String(name), choices) }];
}

/** For names that become keys in the report, where a plain object would lose this one. */
export function checkLabels(what: string, labels: readonly unknown[]): Fault[] {
  return labels.includes('__proto__') ? [{ message: `${what} cannot be named '__proto__'.`, fix: 'Rename it.' }] : [];
}

export function checkOptions(owner: string, options: Options, rules: Rules): Fault[] {
  return [
    ...Object.keys(options).flatMap((name) => checkName(`${owner} has no option`, name, Object.keys(rules))),
    ...Object.entries(rules).flatMap(([name, rule]) => checkValue(`${owner}: ${name}`, options[name], rule)),
  ];
}
