import { differsFromRun, formatVersions, stageVersions } from '../stage-versions.js';
import type { Report } from '../types.js';
import type { Block, Table } from './blocks.js';
import { bytes, count, verbatim, gallery, moment, table, text } from './parts.js';

const hasRows = ({ rows }: Table): boolean => rows.length > 0;

/** Stages with equal versions share a row. */
function stageVersionBlocks(report: Report): Block[] {
  const stages = stageVersions(report);
  const groups = new Map<string, string[]>();
  for (const { name, versions } of stages) {
    const made = formatVersions(versions);
    groups.set(made, [...(groups.get(made) ?? []), name]);
  }
  const rows = [...groups].map(([made, names]) => [names.join(', '), made]);
  const advice =
    'Some stages were stored with other versions than this run’s, or with none on record, so a fresh run may give other figures. To make one again, add --force STAGE.';
  return [
    ...(stages.some(({ versions }) => differsFromRun(versions, report)) ? [text(advice)] : []),
    ...[table('Versions that made each stage', ['stages', 'made with'], rows)].filter(hasRows),
  ];
}

export function repeatBlocks(report: Report): Block[] {
  const { command, inputs, seeds, params, versions } = report;
  const sources = inputs.map(({ stage, path, files }) => [
    stage,
    path,
    ...(files ? [count(files.count), bytes(files.bytes), moment(files.modified)] : [null, null, null]),
  ]);
  const values = Object.entries(params).map(([name, value]) => [name, verbatim(value)]);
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
        table('Versions in this run', ['software', 'version'], Object.entries(versions)),
      ].filter(hasRows),
    ),
    ...stageVersionBlocks(report),
  ];
}
