import type { PackedPoints } from '../../kinds/embedding.js';

export const OTHER_LABEL = 254;
export const NO_LABEL = 255;

const STEPS = 65_535;

export interface Points {
  readonly x: Float32Array;
  readonly y: Float32Array;
  /** An index into the result's `labels.values`, or `OTHER_LABEL`, or `NO_LABEL`. */
  readonly label: Uint8Array;
  readonly names: readonly string[];
}

function bytesOf(base64: string): Uint8Array {
  const text = atob(base64);
  return new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
}

function coordinates(base64: string, [low, high]: readonly [number, number]): Float32Array {
  const steps = new DataView(bytesOf(base64).buffer);
  const at = (index: number): number => low + ((high - low) * steps.getUint16(2 * index, true)) / STEPS;
  return new Float32Array(steps.byteLength / 2).map((_, index) => at(index));
}

export function unpackPoints({ x, y, bounds, label, names }: PackedPoints): Points {
  return { x: coordinates(x, bounds.x), y: coordinates(y, bounds.y), label: bytesOf(label), names: names.split('\n') };
}
