import type { Report } from '../../types.js';
import type { Block, Table } from '../blocks.js';
import { bytes, count, exactly, gallery, moment, table, text } from '../parts.js';

const hasRows = ({ rows }: Table): boolean => rows.length > 0;

export function repeatBlocks({ command, inputs, seeds, params, versions }: Report): Block[] {
  const sources = inputs.map(({ stage, path, files }) => [
    stage,
    path,
    ...(files ? [count(files.count), bytes(files.bytes), moment(files.modified)] : [null, null, null]),
  ]);
  const values = Object.entries(params).map(([name, value]) => [name, exactly(value)]);
  const draws = seeds.map(({ stage, of, seed }) => [stage, of, { value: seed, text: String(seed) }]);
  return [
    text(
      command === undefined
        ? 'No command is on record: give the parameters below to run(…), or spark-submit the job.py beside this report.'
        : 'With the same inputs and versions, this gives the same splits and, on the same machine, the same metrics.',
    ),
    ...(command === undefined ? [] : [{ kind: 'code', text: command } as const]),
    ...[table('Inputs', ['stage', 'path', 'files', 'size', 'last changed'], sources)].filter(hasRows),
    ...gallery(
      [
        table('Parameters', ['name', 'value'], values),
        table('Seeds', ['stage', 'used by', 'seed'], draws),
        table('Versions', ['software', 'version'], Object.entries(versions)),
      ].filter(hasRows),
    ),
  ];
}
