import type { Options, TableNodeOf, Weighting } from '../../dsl/nodes.js';
import { anyNumber, nonNegative, numberWhere, optional, type Rules } from '../../dsl/rules.js';
import { checkName, checkOptions } from '../checks.js';
import type { Context, Relation } from '../context.js';
import { Call, MultilineString } from '../python-text.js';
import { literal } from '../sql-text.js';

/** A weighting's SQL reads (user, item, value, events) with one row a pair, and gives the same. */
interface Scheme {
  readonly options: Rules;
  sql(from: string, options: Options): string;
}

function eachValue(expression: string, from: string): string {
  return `SELECT user, item, ${expression} AS value, events FROM ${from}`;
}

function clipped({ min, max }: Options): string {
  const raised = min === undefined ? 'value' : `greatest(value, ${literal(Number(min))})`;
  return max === undefined ? raised : `least(${raised}, ${literal(Number(max))})`;
}

function bm25Settings({ k1 = 1.2, b = 0.75 }: Options): { k1: number; b: number } {
  return { k1: Number(k1), b: Number(b) };
}

/** Each user is a document and each item a term. The idf is Lucene's, which is never negative. */
function bm25(from: string, options: Options): string {
  const settings = bm25Settings(options);
  const [k1, b] = [literal(settings.k1), literal(settings.b)];
  const relativeLength = `(1 - ${b} + ${b} * try_divide(length, mean_length))`;
  return `SELECT user, item,
    ln(1 + (users - item_users + 0.5D) / (item_users + 0.5D))
      * if(value = 0, 0, try_divide(value * (${k1} + 1), value + ${k1} * ${relativeLength})) AS value,
    events
  FROM ${from}
  JOIN (SELECT user, sum(value) AS length FROM ${from} GROUP BY user) USING (user)
  JOIN (SELECT item, count(*) AS item_users FROM ${from} GROUP BY item) USING (item)
  CROSS JOIN (SELECT count(DISTINCT user) AS users, sum(value) / count(DISTINCT user) AS mean_length FROM ${from})`;
}

const SCHEMES = new Map<string, Scheme>([
  ['log', { options: {}, sql: (from) => eachValue('log1p(value)', from) }],
  ['binary', { options: {}, sql: (from) => eachValue('double(value > 0)', from) }],
  [
    'clip',
    {
      options: { min: optional(anyNumber), max: optional(anyNumber) },
      sql: (from, options) => eachValue(clipped(options), from),
    },
  ],
  [
    'bm25',
    {
      options: { k1: optional(nonNegative), b: optional(numberWhere('from 0 to 1', (b) => b >= 0 && b <= 1)) },
      sql: bm25,
    },
  ],
]);

export function weigh({ weighting, at }: TableNodeOf<'weigh'>, input: Relation, context: Context): Relation {
  const { name, options } = weighting;
  const scheme = SCHEMES.get(name);
  const faults = scheme
    ? checkOptions(`weigh('${name}')`, options, scheme.options)
    : checkName('There is no weighting', name, [...SCHEMES.keys()]);
  if (name === 'clip' && (clipped(options) === 'value' || Number(options.min) > Number(options.max))) {
    faults.push({ message: "weigh('clip') needs a min or a max, and min cannot be above max." });
  }
  return context.reportFaults(at, faults) ? input : { ...input, weightings: [...input.weightings, weighting] };
}

/** Applies the weightings in order to the pairs that a query gives. */
export function weightedSql(pairs: string, weightings: readonly Weighting[]): string {
  if (weightings.length === 0) return pairs;
  const alias = (index: number): string => (index === 0 ? 'pairs' : `weighed_${index}`);
  const steps = [pairs, ...weightings.map(({ name, options }, index) => SCHEMES.get(name)?.sql(alias(index), options))];
  const last = steps.pop() ?? '';
  return `WITH ${steps.map((step = '', index) => `${alias(index)} AS (\n  ${step}\n)`).join(', ')}\n${last}`;
}

/** The same weightings as data, which a saved model keeps for new users. BM25 needs one figure of the fitted rows. */
export function weightingsInPython(pairs: string, weightings: readonly Weighting[]): Call[] | undefined {
  if (weightings.length === 0) return undefined;
  return weightings.map(({ name, options }, index) => {
    if (name !== 'bm25') return new Call('Weighting', [name, options]);
    const sql = `SELECT sum(value) / count(DISTINCT user) FROM (\n${weightedSql(pairs, weightings.slice(0, index))}\n)`;
    return new Call('Weighting', [name, bm25Settings(options)], { meanLengthSql: new MultilineString(sql) });
  });
}
