import type { Params, ParamValue } from '../dsl/pipeline.js';
import type { Fault } from '../dsl/rules.js';
import { checkName, shown } from './checks.js';
import { isDate } from './python-text.js';

export type ParamType = 'text' | 'number' | 'boolean' | 'date';

function scalarType(value: unknown): ParamType | undefined {
  if (typeof value === 'string') return 'text';
  if (typeof value === 'boolean') return 'boolean';
  if (typeof value === 'number') return Number.isFinite(value) ? 'number' : undefined;
  return isDate(value) && !Number.isNaN(value.getTime()) ? 'date' : undefined;
}

/** A parameter has the type of its default. An empty list shows none, so its entries may be anything. */
export function paramType(fallback: ParamValue): { list: boolean; of: ParamType | undefined } {
  return Array.isArray(fallback)
    ? { list: true, of: scalarType(fallback[0]) }
    : { list: false, of: scalarType(fallback) };
}

export function checkDefaults(defaults: Params): Fault[] {
  return Object.entries(defaults)
    .filter(([, fallback]) => ![fallback].flat().every((entry) => scalarType(entry) !== undefined))
    .map(([name, fallback]) => ({
      message: `The default of the parameter ${name} cannot be ${shown(fallback)}.`,
      fix: 'Give text, a number, a boolean, a Date, or a list of texts or numbers.',
    }));
}

export function checkParams(given: Readonly<Record<string, unknown>>, defaults: Params): Fault[] {
  return Object.entries(given).flatMap(([name, value]) => {
    const fallback = Object.hasOwn(defaults, name) ? defaults[name] : undefined;
    if (Object.keys(defaults).length === 0) {
      const fix = 'Declare them with their defaults, as in pipeline(name, { rank: 16 }, ({ rank }) => ({ … })).';
      return [{ message: `The pipeline has no parameters, so ${shown(name)} cannot be set.`, fix }];
    }
    if (fallback === undefined) return checkName('The pipeline has no parameter', name, Object.keys(defaults));
    const { list, of } = paramType(fallback);
    const fits = (entry: unknown): boolean => scalarType(entry) !== undefined && (!of || scalarType(entry) === of);
    if (list ? Array.isArray(value) && value.every(fits) : fits(value)) return [];
    return [{ message: `The parameter ${name} must be like its default, ${shown(fallback)}, not ${shown(value)}.` }];
  });
}
