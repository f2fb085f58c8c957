import { counted } from '../format.js';
import type { Report } from '../types.js';
import type { Block } from './blocks.js';
import { chart, count, seconds, table } from './parts.js';

/** Each stage's inputs, but for those that also reach it by way of another. Parents come first in a report. */
function directInputs(stages: Report['stages']): Map<string, string[]> {
  const ancestors = new Map<string, Set<string>>();
  return new Map(
    stages.map(({ name, inputs }) => {
      const indirect = new Set(inputs.flatMap((input) => [...(ancestors.get(input) ?? [])]));
      ancestors.set(name, new Set([...indirect, ...inputs]));
      return [name, inputs.filter((input) => !indirect.has(input))];
    }),
  );
}

export function stageBlocks({ stages }: Report): Block[] {
  if (stages.length === 0) return [];
  const direct = directInputs(stages);
  const nodes = stages.map(({ name, status, at, ...stage }) => {
    const outcome = status === 'skipped' ? status : `${status} · ${seconds(stage.seconds).text}`;
    const lines = [...(status === 'ran' || status === 'reused' ? [counted(stage.rows, 'row')] : []), outcome];
    return { name, inputs: direct.get(name) ?? [], status, lines, tip: [name, at, ...lines].join('\n') };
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
    chart(
      'What fed what',
      { kind: 'stages', stages: nodes },
      'Point at a stage to see its inputs; those that a longer path implies are left out. A reused stage was stored by an earlier run.',
    ),
    table('Every stage', ['stage', 'status', 'rows', 'time', 'reads', 'declared at'], rows, { folded: true }),
  ];
}
