import { literal, newFile } from './code.js';
import { mergeRule, type Study } from './study.js';

const [EARLIER, LATER] = [
  { value: 2, time: new Date('2024-01-01') },
  { value: 4, time: new Date('2024-01-02') },
];

const MERGED = { sum: EARLIER.value + LATER.value, mean: (EARLIER.value + LATER.value) / 2, latest: LATER.value };

function id(type: string | undefined, number: number): string | number | bigint {
  if (type?.startsWith('string')) return String(number);
  return type?.startsWith('long') ? BigInt(number) : number;
}

/** A first test, of the pipeline's own `prepare`, on two rows of one pair. */
export function testFile(study: Study): string {
  const { columns, roles } = study;
  const pair = { user: id(columns.get(roles.user), 1), item: id(columns.get(roles.item), 7) };
  const given = [EARLIER, LATER].map((event) => {
    const byRole: Record<string, unknown> = { ...pair, ...event };
    const byName = new Map(Object.entries(roles).map(([role, name]) => [name, byRole[role]]));
    return new Map([...columns.keys()].map((name) => [name, byName.get(name) ?? null]));
  });
  const value = roles.value === undefined ? given.length : MERGED[mergeRule(study)];
  const expected = { ...pair, value, ...(roles.time !== undefined && { time: LATER.time }) };

  const file = newFile({
    '@jest/globals': ['expect', 'test'],
    recloom: ['rows'],
    'recloom/testing': ['useSpark'],
    './pipeline.js': ['columns', 'prepare'],
  });
  file.addStatements((writer) => {
    writer.newLine().writeLine('const spark = useSpark();').blankLine();
    writer.write("test('the rows of one user and item become one', async () => ").inlineBlock(() => {
      writer.writeLine('const given = [');
      for (const row of given)
        writer
          .indent()
          .write(`${literal(row)},`)
          .newLine();
      writer.writeLine('];');
      writer.writeLine('const prepared = await spark.collect(prepare(rows(given, columns)));');
      writer.writeLine(`expect(prepared).toEqual(${literal([expected])});`);
    });
    writer.write(');');
  });
  return file.getFullText();
}
