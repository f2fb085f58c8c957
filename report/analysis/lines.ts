/** Analyses as plain text. */
import { caveatText, withCaveatColumn } from '../caveats.js';
import { counted, describeProtocol, formatCount, formatFigure } from '../format.js';
import { textTable } from '../text-table.js';
import { formatShare } from './format.js';
import { graphLines } from './graph-lines.js';
import { profileLines } from './profile-lines.js';
import type { AnalysisResult, EmbeddingLabels, EmbeddingResult, ScalingResult, Spread } from './results.js';

const LABELS_SHOWN = 5;

function labelLines({ by, values, unlabelled, agreement }: EmbeddingLabels): string[] {
  const commonest = values.slice(0, LABELS_SHOWN).map(({ label, points }) => `${label} (${formatCount(points)})`);
  const lines = [`by ${by}: ${[...commonest, `${formatCount(unlabelled)} without a label`].join(', ')}`];
  if (!agreement) return lines;
  const { neighbours, plot, factors, chance } = agreement;
  const shares = `${formatShare(plot)} in the plot, ${formatShare(factors)} among the factors, ${formatShare(chance)} by chance`;
  return [...lines, `of a point's ${counted(neighbours, 'neighbour')}, those with its label: ${shares}`];
}

function embeddingLines({ side, method, total, sampled, explainedVariance, labels, path }: EmbeddingResult): string[] {
  const drawn = `${sampled < total ? `${formatCount(sampled)} of ` : ''}${counted(total, side)}`;
  const variance = explainedVariance ? `, with ${explainedVariance.map(formatShare).join(' + ')} of the variance` : '';
  return [`${drawn} by ${method.toUpperCase()}${variance}`, ...(labels ? labelLines(labels) : []), path];
}

function withSpread({ mean, sd }: Spread, format: (value: number) => string): string {
  return sd === null ? format(mean) : `${format(mean)} ± ${format(sd)}`;
}

function scalingLines({ repeats, sizes, models }: ScalingResult): string[] {
  const metrics = Object.keys(Object.values(models)[0]?.points[0]?.metrics ?? {});
  const rows = Object.entries(models).flatMap(([name, { points }]) =>
    points.map(({ fraction, seconds, metrics, engine }, index) => [
      name,
      String(fraction),
      ...[sizes[index]?.users, sizes[index]?.pairs].map((count) => formatCount(count ?? 0)),
      ...[seconds.fit, seconds.score].map((spread) => withSpread(spread, (value) => value.toFixed(3))),
      ...Object.values(metrics).map((spread) => withSpread(spread, formatFigure)),
      engine,
    ]),
  );
  const header = ['model', 'fraction', 'users', 'pairs', 'fit (s)', 'score (s)', ...metrics, 'engine'];
  const caveats = Object.values(models).flatMap((model) => model.points.map(() => caveatText(model)));
  return [
    `on test, ${repeats === 1 ? 'from one fit each' : `as mean ± sd over ${repeats} repeats`}`,
    ...textTable(withCaveatColumn([header, ...rows], caveats)),
    ...sizes.slice(-1).map(({ fraction, protocol }) => `at ${fraction}: ${describeProtocol(protocol, metrics)}`),
  ];
}

/** The first line follows the result's name. */
export function analysisLines(result: AnalysisResult): string[] {
  switch (result.kind) {
    case 'profile':
      return profileLines(result);
    case 'graph':
      return graphLines(result);
    case 'embedding':
      return embeddingLines(result);
    case 'scaling':
      return scalingLines(result);
  }
}
