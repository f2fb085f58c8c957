/** Dots go straight into pixels: a path, let alone a scene graph, for each of 200,000 is far too slow to zoom. */
import { colourWithin } from '../drawing.js';
import { GREY, opacityOf, type Scene } from './scene.js';

const CODES = 256;

/** The pixels of a dot around its centre, and how much of each it covers. */
function stampOf(radius: number): { dx: number; dy: number; cover: number }[] {
  const reach = Math.ceil(radius);
  const steps = Array.from({ length: 2 * reach + 1 }, (_, step) => step - reach);
  return steps
    .flatMap((dy) => steps.map((dx) => ({ dx, dy, cover: Math.min(1, radius + 0.5 - Math.hypot(dx, dy)) })))
    .filter(({ cover }) => cover > 0.1);
}

export function paint(canvas: HTMLCanvasElement, scene: Scene): void {
  const ratio = Math.min(devicePixelRatio, 2);
  const [width, height] = [Math.ceil(scene.width * ratio), Math.ceil(scene.height * ratio)];
  const image = new ImageData(width, height);
  const pixels = image.data;
  const stamp = stampOf(scene.radius * ratio);
  const resolve = colourWithin(document.body);
  const names = Array.from({ length: CODES }, (_, code) => scene.colourOf(code));
  const channels = new Map(
    [...new Set(names)].map((name) => [name, (resolve(name).match(/[\d.]+/g) ?? []).map(Number)]),
  );
  const colours = names.map((name) => channels.get(name) ?? []);

  function dot(x: number, y: number, [red = 0, green = 0, blue = 0]: readonly number[], opacity: number): void {
    for (const { dx, dy, cover: whole } of stamp) {
      if (x + dx < 0 || x + dx >= width || y + dy < 0 || y + dy >= height) continue;
      const at = 4 * ((y + dy) * width + x + dx);
      const cover = whole * opacity;
      const alpha = cover + ((pixels[at + 3] ?? 0) / 255) * (1 - cover);
      const share = cover / alpha;
      pixels[at] = red * share + (pixels[at] ?? 0) * (1 - share);
      pixels[at + 1] = green * share + (pixels[at + 1] ?? 0) * (1 - share);
      pixels[at + 2] = blue * share + (pixels[at + 2] ?? 0) * (1 - share);
      pixels[at + 3] = 255 * alpha;
    }
  }

  // Grey lies beneath colour.
  for (const grey of [true, false]) {
    scene.forEach((x, y, code) => {
      const name = names[code] ?? GREY;
      if ((name === GREY) === grey)
        dot(Math.floor(x * ratio), Math.floor(y * ratio), colours[code] ?? [], opacityOf(name));
    });
  }
  Object.assign(canvas, { width, height });
  canvas.getContext('2d')?.putImageData(image, 0, 0);
}
