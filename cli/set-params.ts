import { Option } from 'commander';
import { paramType, type ParamType } from '../compiler/params.js';
import type { Params, ParamValue } from '../dsl/pipeline.js';
import { parseJson } from '../shared/json.js';
import { UsageError } from './exit.js';

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function setOption(): Option {
  return new Option('--set <name=value>', 'set a parameter; a list is 1,2,3 or JSON (repeatable)').argParser(repeated);
}

/** Undefined for a number that overflows, or for an integer, such as an id, that would lose digits. */
function asNumber(text: string): number | undefined {
  const number = Number(text);
  if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) || !Number.isFinite(number)) return undefined;
  return /^[+-]?\d+$/.test(text) && BigInt(text) !== BigInt(number) ? undefined : number;
}

/** Accepts only ISO dates, in UTC by default, so that the machine's zone and locale cannot matter. */
function asDate(text: string): Date | undefined {
  const [, day, time = 'T00:00', zone = 'Z'] = /^(\d{4}-\d\d-\d\d)(T[\d:.]+)?(Z|[+-]\d\d:\d\d)?$/.exec(text) ?? [];
  const date = new Date(`${day ?? ''}${time}${zone}`);
  const isRealDay = new Date(day ?? '').getUTCDate() === Number(day?.slice(-2));
  return isRealDay && !Number.isNaN(date.getTime()) ? date : undefined;
}

const READERS: Record<ParamType, (text: string) => unknown> = {
  text: (text) => text,
  number: asNumber,
  boolean: (text) => (text === 'true' || text === 'false' ? text === 'true' : undefined),
  date: asDate,
};

/** Text that does not read as its default's type stays text, and the compiler says so. */
function read(text: string, fallback: ParamValue | undefined): unknown {
  if (fallback === undefined) return text;
  const { list, of = 'text' } = paramType(fallback);
  const one = (entry: string): unknown => READERS[of](entry) ?? entry;
  if (!list) return one(text);
  if (text.startsWith('[')) return parseJson(text) ?? text;
  return text === '' ? [] : text.split(',').map((entry) => one(entry.trim()));
}

export function parseSettings(settings: readonly string[] = [], defaults: Params): Params {
  const entries = settings.map((setting) => {
    const [, name, text = ''] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
    if (name === undefined) throw new UsageError(`--set takes name=value, not '${setting}'.`);
    return [name, read(text, Object.hasOwn(defaults, name) ? defaults[name] : undefined)];
  });
  return Object.fromEntries(entries) as Params;
}
