import { formatEstimate, formatFigure } from '../../format.js';
import type { Chart } from '../../document/blocks.js';
import { chart, paramText } from '../../document/parts.js';
import type { Axis, HeatPlot } from '../../document/plots.js';
import type { RankedTrial } from './trials.js';

const MOST_LEVELS = 8;
const RANGES = 4;

interface BinnedAxis {
  readonly axis: Axis;
  readonly levelOf: (trial: RankedTrial) => string;
}

/** A parameter's values, or, if they are many numbers, ranges with about as many values in each. */
function binnedAxis(trials: readonly RankedTrial[], name: string): BinnedAxis {
  const values = [...new Set(trials.map(({ params }) => params[name]))];
  const numeric = values.every((value) => typeof value === 'number');
  const rising = numeric ? values.toSorted((a, b) => a - b) : values;
  const size = numeric && rising.length > MOST_LEVELS ? Math.ceil(rising.length / RANGES) : 1;
  const levels = new Map(
    rising.map((value, index) => {
      const range = rising.slice(index - (index % size)).slice(0, size);
      return [value, [...new Set([range[0], range.at(-1)].map(paramText))].join('–')];
    }),
  );
  return {
    axis: { title: name, scale: 'category', ticks: [...new Set(levels.values())] },
    levelOf: ({ params }) => levels.get(params[name]) ?? '',
  };
}

function heatMap(ranked: readonly RankedTrial[], x: BinnedAxis, y: BinnedAxis, metric: string): Chart {
  // The last entry for a key wins, which is the best trial in that cell.
  const winners = [
    ...new Map(ranked.toReversed().map((each) => [JSON.stringify([x.levelOf(each), y.levelOf(each)]), each])).values(),
  ];
  const [best = 0, ...rest] = ranked.filter((trial) => winners.includes(trial)).map(({ score }) => score.value);
  const worst = rest.at(-1) ?? best;
  const cells: HeatPlot['cells'] = winners.map((trial) => ({
    x: x.levelOf(trial),
    y: y.levelOf(trial),
    merit: best === worst ? 1 : (trial.score.value - worst) / (best - worst),
    text: formatFigure(trial.score.value),
    tip: `${trial.label}\n${metric} ${formatEstimate(trial.score)}`,
  }));
  const note = `Stronger colour is better.${winners.length < ranked.length ? ' A cell shows the best of its trials.' : ''}`;
  return chart(`${metric} by ${x.axis.title} and ${y.axis.title}`, { kind: 'heat', x: x.axis, y: y.axis, cells }, note);
}

/** One for each pair of the parameters. */
export function heatMaps(ranked: readonly RankedTrial[], names: readonly string[], metric: string): Chart[] {
  const axes = names.map((name) => binnedAxis(ranked, name));
  return axes.flatMap((x, index) => axes.slice(index + 1).map((y) => heatMap(ranked, x, y, metric)));
}
