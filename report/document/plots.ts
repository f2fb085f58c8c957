/** What a chart shows. Fields have fixed names, so users' text is only ever a value. A `tip` is shown on hover. */
import type { EmbeddingResult } from '../kinds/embedding.js';
import type { StageReport } from '../types.js';

export interface Axis {
  readonly title: string;
  readonly scale: 'linear' | 'log' | 'category';
  /** The values to mark, in order. A category axis must have them. */
  readonly ticks?: readonly (number | string)[];
  readonly percent?: boolean;
}

export interface Point {
  readonly x: number | string;
  readonly y: number;
  readonly low?: number;
  readonly high?: number;
  readonly tip: string;
}

export interface Row {
  readonly label: string;
  readonly value: number;
  readonly text: string;
  readonly low?: number;
  readonly high?: number;
  readonly muted?: boolean;
  readonly tip: string;
}

/** A row for each thing: a bar from zero, or a dot, with its interval. */
export interface RowsPlot {
  readonly kind: 'bars' | 'dots';
  readonly axis: string;
  readonly rows: readonly Row[];
}

export interface ScatterPlot {
  readonly kind: 'scatter';
  readonly x: Axis;
  readonly y: Axis;
  /** A line joins those on the `frontier`. */
  readonly points: readonly (Point & {
    readonly best?: boolean;
    readonly frontier?: boolean;
    /** Each group has a shape and a line of its own. */
    readonly group?: string;
    readonly label?: string;
  })[];
}

export interface LinesPlot {
  readonly kind: 'lines' | 'steps';
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly { readonly name: string; readonly points: readonly Point[] }[];
}

export interface HeatPlot {
  readonly kind: 'heat';
  readonly x: Axis;
  readonly y: Axis;
  /** `merit` runs from 0 for the worst cell to 1 for the best. */
  readonly cells: readonly {
    readonly x: string;
    readonly y: string;
    readonly merit: number;
    readonly text: string;
    readonly tip: string;
  }[];
}

export interface HistogramPlot {
  readonly kind: 'histogram';
  readonly axis: string;
  /** The ends of the bins are milliseconds since 1970. */
  readonly time: boolean;
  readonly bins: readonly {
    readonly from: number;
    readonly to: number;
    readonly count: number;
    readonly tip: string;
  }[];
}

export interface StagesPlot {
  readonly kind: 'stages';
  readonly stages: readonly (Pick<StageReport, 'name' | 'inputs' | 'status'> & {
    readonly lines: readonly string[];
    readonly tip: string;
  })[];
}

export interface EmbeddingPlot extends Pick<EmbeddingResult, 'points' | 'labels'> {
  readonly kind: 'embedding';
}

export type VegaPlot = RowsPlot | ScatterPlot | LinesPlot | HeatPlot | HistogramPlot;

export type Plot = VegaPlot | StagesPlot | EmbeddingPlot;
