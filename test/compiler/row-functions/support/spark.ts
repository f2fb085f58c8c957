import { delimiter } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { execa } from 'execa';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/** A timestamp finer than a Date, which JavaScript sees cut to the millisecond. */
export function withMicroseconds(date, microseconds) {
  return Object.assign(new Date(date), { microseconds });
}

function written(cell) {
  if (types.isDate(cell)) return String(BigInt(cell.getTime()) * 1000n + BigInt(cell.microseconds ?? 0));
  if (typeof cell === 'number' || typeof cell === 'bigint') return Object.is(cell, -0) ? '-0' : String(cell);
  if (cell === null || typeof cell !== 'object') return cell;
  return Object.fromEntries(Object.entries(cell).map(([key, entry]) => [key, written(entry)]));
}

function toDate(text) {
  const microseconds = BigInt(text);
  return new Date(Number((microseconds - (((microseconds % 1000n) + 1000n) % 1000n)) / 1000n));
}

const READERS = { int: Number, double: Number, bigint: BigInt, timestamp: toDate };

export function startSpark() {
  const python = process.env.RECLOOM_PYTHON ?? path('../../../../.venv/bin/python');
  const PYTHONPATH = [path('../../../../jobs'), process.env.PYTHONPATH].filter(Boolean).join(delimiter);
  const child = execa(python, [path('compute.py')], { env: { PYTHONPATH }, buffer: { stdout: false }, reject: false });
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();

  return {
    /** For each expression, its Spark type and its value in every row, or its error. */
    async compute(columns, rows, expressions) {
      child.stdin.write(`${JSON.stringify({ columns, rows: rows.map(written), expressions })}\n`);
      const answer = await answers.next();
      if (answer.done) throw new Error((await child).message);
      return JSON.parse(answer.value).map(({ error, type, cells }) => {
        const read = (cell) => (cell !== null && READERS[type] ? READERS[type](cell) : cell);
        return error ? { error } : { type, values: cells.map(read) };
      });
    },
    async stop() {
      child.stdin.end();
      await child;
    },
  };
}
