import { counted } from '../../format.js';
import type { Report } from '../../types.js';
import type { Block } from '../blocks.js';
import { chart, count, seconds, table } from '../parts.js';

export function stageBlocks({ stages }: Report): Block[] {
  if (stages.length === 0) return [];
  const nodes = stages.map(({ name, inputs, status, at, ...stage }) => {
    const outcome = status === 'skipped' ? status : `${status} · ${seconds(stage.seconds).text}`;
    const lines = [...(status === 'ran' || status === 'reused' ? [counted(stage.rows, 'row')] : []), outcome];
    return { name, inputs, status, lines, tip: [name, at, ...lines].join('\n') };
  });
  const rows = stages.map((stage) => [
    stage.name,
    stage.status,
    count(stage.rows),
    seconds(stage.seconds),
    stage.inputs.join(', '),
    stage.at,
  ]);
  return [
    chart('What fed what', { kind: 'stages', stages: nodes }, 'A reused stage was stored by an earlier run.'),
    table('Every stage', ['stage', 'status', 'rows', 'time', 'reads', 'declared at'], rows, { folded: true }),
  ];
}
