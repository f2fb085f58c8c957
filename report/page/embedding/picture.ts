/** The embedding's vector parts: the labels' names over the dots, and the whole of it as a file. */
import { shorten } from '../../format.js';
import { type Markup, markup } from '../../views/markup.js';
import { FONT } from '../drawing.js';
import { GREY, type Group, opacityOf, type Scene } from './scene.js';

const LEGEND = { width: 170, height: 20 };
const CELL = 48;
/** A label is written on the map only where it has so many points, and such a share of them. */
const CAPTION_NEEDS = { points: 5, share: 0.25 };

function colouredGroups(scene: Scene): Group[] {
  return scene.groups.filter(({ code }) => scene.colourOf(code) !== GREY);
}

/** Each label stands where most of its points in view are, so that colour is not the only key. */
export function captions(scene: Scene): Markup[] {
  const columns = Math.ceil(scene.width / CELL);
  const cells = columns * Math.ceil(scene.height / CELL);
  const tallies = new Map(colouredGroups(scene).map(({ code }) => [code, new Int32Array(cells)]));
  const all = new Int32Array(cells);
  scene.forEach((x, y, code) => {
    const cell = Math.floor(y / CELL) * columns + Math.floor(x / CELL);
    for (const tally of [all, tallies.get(code)]) if (tally) tally[cell] = (tally[cell] ?? 0) + 1;
  });
  const placed: { x: number; y: number }[] = [];
  return colouredGroups(scene).flatMap(({ code, label }) => {
    // Weighing by its share of the cell keeps a label off the places where all of them mix.
    const weights = Array.from(tallies.get(code) ?? [], (own, cell) => {
      const share = own / (all[cell] ?? own);
      return own >= CAPTION_NEEDS.points && share >= CAPTION_NEEDS.share ? own * share ** 4 : 0;
    });
    const cell = weights.indexOf(Math.max(...weights));
    const [x, y] = [((cell % columns) + 0.5) * CELL, (Math.floor(cell / columns) + 0.5) * CELL];
    if (!weights[cell] || placed.some((other) => other.y === y && Math.abs(other.x - x) <= CELL)) return [];
    placed.push({ x, y });
    return markup`<text x="${x}" y="${y}" text-anchor="middle" font-size="13" font-weight="600" fill="var(--ink)" stroke="var(--card)" stroke-width="4" stroke-linejoin="round" paint-order="stroke">${shorten(label, 24)}</text>`;
  });
}

/** One path for each colour, in which a dot is a stroke of no length with round ends. */
export function pictureOf(scene: Scene): string {
  const { width, height, radius } = scene;
  const dots = new Map<string, string[]>([[GREY, []]]);
  scene.forEach((x, y, code) => {
    const colour = scene.colourOf(code);
    if (!dots.has(colour)) dots.set(colour, []);
    dots.get(colour)?.push(`M${x.toFixed(1)} ${y.toFixed(1)}h0`);
  });
  const paths = [...dots].map(
    ([colour, moves]) =>
      markup`<path d="${moves.join('')}" stroke="${colour}" opacity="${opacityOf(colour)}" stroke-width="${2 * radius}" stroke-linecap="round" fill="none"/>`,
  );
  const columns = Math.max(1, Math.floor(width / LEGEND.width));
  const keys = colouredGroups(scene).map(({ code, label }, place) => {
    const [x, y] = [
      16 + (place % columns) * LEGEND.width,
      height + (Math.floor(place / columns) + 0.7) * LEGEND.height,
    ];
    return markup`<circle cx="${x}" cy="${y}" r="5" fill="${scene.colourOf(code)}"/><text x="${x + 10}" y="${y + 4}" font-size="12" fill="var(--ink)">${shorten(label, 22)}</text>`;
  });
  const whole = height + (Math.ceil(keys.length / columns) + 0.5) * LEGEND.height;
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${whole}" viewBox="0 0 ${width} ${whole}" font-family="${FONT}">${paths}${captions(scene)}${keys}</svg>`
    .source;
}
