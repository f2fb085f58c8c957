import { caveatText, sharedCaveatText } from '../caveats.js';
import { formatFigure } from '../format.js';
import type { Epoch, WithCaveats } from '../results.js';
import type { Block } from './blocks.js';
import { chart, count, figure, gallery, numberAxis, table } from './parts.js';

/** As many as there are colours to tell apart. */
const MOST_CURVES = 8;

type Fits = readonly (readonly [name: string, fit: WithCaveats & { readonly epochs?: readonly Epoch[] }])[];

/** For those of the fits that have epochs. If they are many, the first few are drawn. */
export function lossBlocks(fits: Fits): Block[] {
  const curves = fits.flatMap(([name, { epochs, caveats }]) => (epochs?.length ? [{ name, epochs, caveats }] : []));
  if (curves.length === 0) return [];
  const note = curves.length > MOST_CURVES ? `The first ${MOST_CURVES} of ${curves.length}.` : undefined;
  const charts = (['loss', 'rmse'] as const).map((field) => {
    const series = curves.slice(0, MOST_CURVES).map(({ name, epochs }) => ({
      name,
      points: epochs.map(({ [field]: y }, index) => ({
        x: index + 1,
        y,
        tip: `${name}\nepoch ${index + 1}: ${field} ${formatFigure(y)}`,
      })),
    }));
    const y = numberAxis(
      field,
      series.flatMap(({ points }) => points.map((point) => point.y)),
    );
    return chart(
      `Training ${field} by epoch`,
      { kind: 'lines', x: { title: 'epoch', scale: 'linear' }, y, series },
      note,
    );
  });
  const rows = curves.map(({ name, epochs }) => [
    name,
    count(epochs.length),
    ...[epochs.at(0), epochs.at(-1)].map((epoch) => (epoch ? figure(epoch.loss) : null)),
  ]);
  return [
    ...gallery(charts, sharedCaveatText(curves.slice(0, MOST_CURVES).map((curve) => [curve.name, curve]))),
    table('Loss', ['fit', 'epochs', 'after the first', 'after the last'], rows, {
      folded: true,
      caveats: curves.map(caveatText),
    }),
  ];
}
