import { parse, View } from 'vega';
import { compile, type Config, type TopLevelSpec } from 'vega-lite';
import type { VegaPlot } from '../../document/plots.js';
import { type Drawing, FONT } from '../drawing.js';
import { showTip } from '../tooltip.js';
import { heatSpec, histogramSpec } from './cells.js';
import { linesSpec, scatterSpec } from './points.js';
import { rowsSpec } from './rows.js';

const TEXT = { labelColor: 'var(--soft)', labelFontSize: 12, titleColor: 'var(--soft)', titleFontSize: 12 };

const CONFIG: Config = {
  // Vega-Lite would splice titles, which are users' text, into the expressions of its descriptions.
  aria: false,
  font: FONT,
  background: 'transparent',
  padding: { top: 8, right: 8, bottom: 2, left: 2 },
  view: { stroke: null },
  axis: {
    ...TEXT,
    titleFontWeight: 'normal',
    titlePadding: 8,
    labelPadding: 6,
    gridColor: 'var(--rule)',
    domain: false,
    ticks: false,
    tickCount: 5,
  },
  legend: {
    ...TEXT,
    orient: 'top',
    title: null,
    labelColor: 'var(--ink)',
    offset: 10,
  },
  text: { color: 'var(--ink)', fontSize: 12 },
};

function specOf(plot: VegaPlot, width: number): TopLevelSpec {
  switch (plot.kind) {
    case 'bars':
    case 'dots':
      return rowsSpec(plot, width);
    case 'scatter':
      return scatterSpec(plot, width);
    case 'lines':
    case 'steps':
      return linesSpec(plot, width);
    case 'heat':
      return heatSpec(plot, width);
    case 'histogram':
      return histogramSpec(plot, width);
  }
}

export function drawVega(host: HTMLElement, plot: VegaPlot): Drawing {
  const spec = { ...specOf(plot, host.clientWidth), autosize: { type: 'fit-x', contains: 'padding' } } as const;
  const view = new View(parse(compile(spec, { config: CONFIG }).spec), {
    renderer: 'svg',
    container: host,
    tooltip: (_, event: MouseEvent, __, text) => {
      showTip(text, event);
    },
  });
  // This ends within the same task, and so before a page is printed.
  void view.runAsync();
  return { svg: () => view.toSVG(), dispose: () => view.finalize() };
}
