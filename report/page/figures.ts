/** Draws the charts one to a task, those in view first, so that the page can be read at once. */
import type { Chart } from '../document/blocks.js';
import { drawStages } from './charts/stages.js';
import { drawVega } from './charts/vega.js';
import { download, part } from './dom.js';
import { type Drawing, standalone } from './drawing.js';
import { drawEmbedding } from './embedding/embedding.js';

class Figure {
  readonly host: HTMLElement;
  private drawn: { readonly width: number; readonly drawing: Drawing } | undefined;

  constructor(
    figure: HTMLElement,
    private readonly chart: Chart,
  ) {
    this.host = part(figure, '.plot');
    part(figure, '.save').addEventListener('click', () => void this.save());
  }

  get isBlank(): boolean {
    return this.drawn === undefined;
  }

  /** The embedding follows its own size, so as to keep its zoom. */
  get isStale(): boolean {
    return this.isBlank || (this.drawn?.width !== this.host.clientWidth && this.chart.plot.kind !== 'embedding');
  }

  draw(): Drawing {
    const { host, chart } = this;
    const { plot } = chart;
    this.drawn?.drawing.dispose?.();
    const drawing =
      plot.kind === 'stages'
        ? drawStages(host, plot)
        : plot.kind === 'embedding'
          ? drawEmbedding(host, plot)
          : drawVega(host, plot);
    this.drawn = { width: host.clientWidth, drawing };
    host.classList.add('drawn');
    return drawing;
  }

  private async save(): Promise<void> {
    const svg = await (this.drawn?.drawing ?? this.draw()).svg();
    download(this.chart.title, 'svg', 'image/svg+xml', standalone(svg, this.chart.title, this.chart.caveat));
  }
}

function distanceFromView({ host }: Figure): number {
  const { top, bottom } = host.getBoundingClientRect();
  return Math.max(top - innerHeight, -bottom, 0);
}

export function watchCharts(charts: ReadonlyMap<HTMLElement, Chart>): void {
  const figures = [...charts].map(([figure, chart]) => new Figure(figure, chart));
  let timer: ReturnType<typeof setTimeout> | undefined;

  function drawNext(): void {
    const [next] = figures.filter(({ isStale }) => isStale).sort((a, b) => distanceFromView(a) - distanceFromView(b));
    next?.draw();
    if (next) drawAfter(0);
  }

  function drawAfter(delay: number): void {
    clearTimeout(timer);
    timer = setTimeout(drawNext, delay);
  }

  drawAfter(0);
  addEventListener('resize', drawAfter.bind(null, 100));
  addEventListener('beforeprint', () => {
    for (const figure of figures) if (figure.isBlank) figure.draw();
  });
}
