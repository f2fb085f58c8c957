import type { EmbeddingLabels, EmbeddingResult } from '../../analysis/results.js';
import { counted, formatCount } from '../../format.js';
import type { Block } from '../blocks.js';
import { chart, count, percent, table, text } from '../parts.js';

/** The legend has the rest. */
const TALLIED = 12;

function agreementBlocks({ by, agreement }: EmbeddingLabels): Block[] {
  if (!agreement) return [];
  const { neighbours, plot, factors, chance } = agreement;
  const note = `of the ${neighbours} nearest share a point’s ${by}`;
  const facts = [
    { label: 'Among the factors', value: percent(factors), note },
    { label: 'In this plot', value: percent(plot), note },
    { label: 'By chance', value: percent(chance), note: 'if labels were dealt at random' },
  ];
  return [{ kind: 'facts', facts }];
}

export function embeddingBlocks({
  side,
  method,
  total,
  sampled,
  explainedVariance,
  labels,
  points,
}: EmbeddingResult): Block[] {
  const drawn = `${sampled < total ? `A sample of ${formatCount(sampled)} of the` : 'All'} ${counted(total, side)}`;
  const variance = explainedVariance
    ? `, which keeps ${percent(explainedVariance[0] + explainedVariance[1])} of their variance`
    : '';
  const tally = labels?.values.slice(0, TALLIED).map(({ label, points }) => [label, count(points)]) ?? [];
  return [
    text(`${drawn}, with their factors laid flat by ${method.toUpperCase()}${variance}.`),
    ...(labels ? agreementBlocks(labels) : []),
    chart(
      `Map of the ${side}s${labels ? `, by ${labels.by}` : ''}`,
      { kind: 'embedding', points, labels },
      'Scroll or pinch to zoom, drag to move, and point at a dot for its name.',
    ),
    ...(labels ? [table(`Commonest values of ${labels.by}`, [labels.by, 'points'], tally, { folded: true })] : []),
  ];
}
