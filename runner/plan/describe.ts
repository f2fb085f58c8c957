/** Describes in one line how two values, or two lists of files, differ. */
import { z } from 'zod';
import { maskSecret } from '../../shared/secrets.js';
import { counted, formatCount } from '../../report/format.js';

const SHORT = 60;
const WORDS_AROUND = 3;
const MAX_FILES = 3;
/** Each file's URI, size and time, and a local one's digest. */
const filesSchema = z.array(z.tuple([z.string(), z.number(), z.number(), z.string().optional()]));

function cut(text: string): string {
  return text.length > 2 * SHORT ? `${text.slice(0, SHORT)} … ${text.slice(-SHORT)}` : text;
}

/** The words that differ, with a few on either side. */
function excerpts(before: string, after: string): [string, string] {
  const [a, b] = [before.trim().split(/\s+/), after.trim().split(/\s+/)];
  let [head, tail] = [0, 0];
  const shorter = Math.min(a.length, b.length);
  while (head < shorter && a[head] === b[head]) head++;
  while (head + tail < shorter && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  const [from, dropped] = [Math.max(head - WORDS_AROUND, 0), Math.max(tail - WORDS_AROUND, 0)];
  const excerpt = (words: string[]): string =>
    cut([from > 0 ? ['…'] : [], words.slice(from, words.length - dropped), dropped > 0 ? ['…'] : []].flat().join(' '));
  return [excerpt(a), excerpt(b)];
}

function shown(name: string, value: unknown): string {
  if (Array.isArray(value)) return `[${value.map((entry) => shown(name, entry)).join(', ')}]`;
  const text = typeof value === 'string' && maskSecret(name, value);
  if (text !== false) return text.includes('\n') ? text : `'${text}'`;
  return value === undefined ? 'none' : JSON.stringify(value);
}

export function describeChange(name: string, before: unknown, after: unknown): string {
  const [a, b] = [shown(name, before), shown(name, after)];
  const [from, to] = `${a}${b}`.includes('\n') ? excerpts(a, b) : [cut(a), cut(b)];
  return `${name}: ${from} → ${to}`;
}

/** Whether both are local files with the same bytes, wherever they lie. */
export function isSameContent(before: unknown, after: unknown): boolean {
  const [then, now] = [before, after].map((reads) => filesSchema.safeParse(reads).data?.map((file) => file[3]));
  return now !== undefined && now.every(Boolean) && then?.join() === now.join();
}

export function describeFiles(before: unknown, after: unknown): string[] {
  if (JSON.stringify(before) === JSON.stringify(after)) return [];
  const [then, now] = [before, after].map((reads) => {
    const { data } = filesSchema.safeParse(reads);
    return data && new Map(data.map(([uri, bytes, time, digest]) => [uri, { bytes, time, digest }]));
  });
  if (!then || !now) return ['its rows have changed'];
  const lines = [...new Set([...now.keys(), ...then.keys()])].flatMap((uri) => {
    const [a, b] = [then.get(uri), now.get(uri)];
    if (!a || !b) return `${uri} is ${b ? 'new' : 'gone'}`;
    if (a.bytes !== b.bytes) return `${uri} has changed from ${formatCount(a.bytes)} to ${counted(b.bytes, 'byte')}`;
    const isSame = a.digest && b.digest ? a.digest === b.digest : a.time === b.time;
    return isSame ? [] : `${uri} was written again, at ${new Date(b.time / 1e6).toISOString()}`;
  });
  const more = lines.length - MAX_FILES;
  return more > 0 ? [...lines.slice(0, MAX_FILES), `and so for ${counted(more, 'more file')}`] : lines;
}
