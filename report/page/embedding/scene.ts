/** Where each point is on the screen, and in what colour. */
import { zoomIdentity, type ZoomTransform } from 'd3-zoom';
import type { EmbeddingPlot } from '../../document/plots.js';
import { SERIES } from '../drawing.js';
import { NO_LABEL, OTHER_LABEL, type Points, unpackPoints } from './points.js';

const MARGIN = 16;
export const GREY = 'var(--series-rest)';

export const opacityOf = (colour: string): number => (colour === GREY ? 0.3 : 0.85);

export interface Group {
  readonly code: number;
  readonly label: string;
  readonly points: number;
}

export class Scene {
  readonly points: Points;
  readonly groups: readonly Group[];
  width = 0;
  height = 0;
  zoom: ZoomTransform = zoomIdentity;
  /** The one label that is shown in colour, if the reader picked one. */
  picked: number | undefined;

  constructor(private readonly plot: EmbeddingPlot) {
    const { values = [], other = 0, unlabelled = 0 } = plot.labels ?? {};
    this.points = unpackPoints(plot.points);
    this.groups = [
      ...values.map((value, code) => ({ ...value, code })),
      { code: OTHER_LABEL, label: 'other labels', points: other },
      { code: NO_LABEL, label: 'no label', points: unlabelled },
    ].filter(({ points }) => points > 0);
  }

  /** Dots grow as they get fewer, or further apart. */
  get radius(): number {
    return Math.min(
      4,
      Math.max(0.7, 0.19 * Math.sqrt((this.width * this.height * this.zoom.k) / this.points.x.length)),
    );
  }

  colourOf(code: number): string {
    if (this.groups.length === 0) return 'var(--accent)';
    if (this.picked === undefined) return SERIES[code] ?? GREY;
    return code === this.picked ? (SERIES[code] ?? 'var(--accent)') : GREY;
  }

  /** Visits the points in view, in CSS pixels. Both axes have one scale, so that distances mean the same. */
  forEach(visit: (x: number, y: number, code: number, index: number) => void): void {
    const { width, height, zoom, points } = this;
    const {
      x: [left, right],
      y: [bottom, top],
    } = this.plot.points.bounds;
    const scale =
      zoom.k * Math.min((width - 2 * MARGIN) / (right - left || 1), (height - 2 * MARGIN) / (top - bottom || 1));
    const x0 = zoom.applyX(width / 2) - (scale * (left + right)) / 2;
    const y0 = zoom.applyY(height / 2) + (scale * (bottom + top)) / 2;
    for (let index = 0; index < points.x.length; index++) {
      const x = x0 + scale * (points.x[index] ?? 0);
      const y = y0 - scale * (points.y[index] ?? 0);
      if (x >= 0 && y >= 0 && x < width && y < height) visit(x, y, points.label[index] ?? NO_LABEL, index);
    }
  }

  /** The name and label of the nearest point within `reach` pixels. */
  describeAt(atX: number, atY: number, reach: number): string | undefined {
    let [nearest, least] = [-1, reach ** 2];
    this.forEach((x, y, _, index) => {
      const distance = (x - atX) ** 2 + (y - atY) ** 2;
      if (distance <= least) [nearest, least] = [index, distance];
    });
    const group = this.groups.find(({ code }) => code === this.points.label[nearest]);
    return nearest < 0 ? undefined : [this.points.names[nearest], group?.label ?? []].flat().join('\n');
  }
}
