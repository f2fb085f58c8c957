import { z } from 'zod';

const sent = z.object({
  columns: z.array(z.tuple([z.string(), z.string(), z.boolean()])),
  rows: z.array(z.array(z.unknown())),
});

function scalar(value: unknown, type: string): unknown {
  if (value === null) return null;
  if (type === 'long') return BigInt(value as string);
  if (type === 'timestamp') return new Date(value as number);
  return type === 'double' ? Number(value) : value;
}

function cell(value: unknown, type: string, isMap: boolean): unknown {
  if (value === null || !isMap) return scalar(value, type);
  return Object.fromEntries((value as [string, unknown][]).map(([key, entry]) => [key, scalar(entry, type)]));
}

/** Decodes the session's rows, restoring bigints, dates and maps. */
export function typedRows(reply: unknown): unknown[] {
  const { columns, rows } = sent.parse(reply);
  return rows.map((row) =>
    Object.fromEntries(columns.map(([name, type, isMap], index) => [name, cell(row[index], type, isMap)])),
  );
}
