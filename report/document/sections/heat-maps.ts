import { formatEstimate, formatFigure } from '../../format.js';
import type { Chart } from '../blocks.js';
import { chart, setting } from '../parts.js';
import type { Axis, HeatPlot } from '../plots.js';
import type { RankedTrial } from '../summary/trials.js';

const MOST_LEVELS = 8;
const RANGES = 4;

interface Side {
  readonly axis: Axis;
  readonly levelOf: (trial: RankedTrial) => string;
}

/** A parameter's values, or, if they are many numbers, ranges with about as many values in each. */
function sideOf(trials: readonly RankedTrial[], name: string): Side {
  const values = [...new Set(trials.map(({ params }) => params[name]))];
  const numeric = values.every((value) => typeof value === 'number');
  const rising = numeric ? values.toSorted((a, b) => a - b) : values;
  const size = numeric && rising.length > MOST_LEVELS ? Math.ceil(rising.length / RANGES) : 1;
  const levels = new Map(
    rising.map((value, index) => {
      const range = rising.slice(index - (index % size)).slice(0, size);
      return [value, [...new Set([range[0], range.at(-1)].map(setting))].join('–')];
    }),
  );
  return {
    axis: { title: name, scale: 'category', ticks: [...new Set(levels.values())] },
    levelOf: ({ params }) => levels.get(params[name]) ?? '',
  };
}

function heatMap(ranked: readonly RankedTrial[], x: Side, y: Side, metric: string): Chart {
  // The last entry for a key wins, which is the best trial in that cell.
  const leaders = [
    ...new Map(ranked.toReversed().map((each) => [JSON.stringify([x.levelOf(each), y.levelOf(each)]), each])).values(),
  ];
  const [best = 0, ...rest] = ranked.filter((trial) => leaders.includes(trial)).map(({ score }) => score.value);
  const worst = rest.at(-1) ?? best;
  const cells: HeatPlot['cells'] = leaders.map((trial) => ({
    x: x.levelOf(trial),
    y: y.levelOf(trial),
    merit: best === worst ? 1 : (trial.score.value - worst) / (best - worst),
    text: formatFigure(trial.score.value),
    tip: `${trial.label}\n${metric} ${formatEstimate(trial.score)}`,
  }));
  const note = `Stronger colour is better.${leaders.length < ranked.length ? ' A cell shows the best of its trials.' : ''}`;
  return chart(`${metric} by ${x.axis.title} and ${y.axis.title}`, { kind: 'heat', x: x.axis, y: y.axis, cells }, note);
}

/** One for each pair of the parameters. */
export function heatMaps(ranked: readonly RankedTrial[], names: readonly string[], metric: string): Chart[] {
  const sides = names.map((name) => sideOf(ranked, name));
  return sides.flatMap((x, index) => sides.slice(index + 1).map((y) => heatMap(ranked, x, y, metric)));
}
