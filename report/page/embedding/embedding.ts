import { pointer, select } from 'd3-selection';
import { type D3ZoomEvent, zoom, zoomIdentity } from 'd3-zoom';
import type { EmbeddingPlot } from '../../document/plots.js';
import { formatCount } from '../../format.js';
import { markup } from '../../views/markup.js';
import { element } from '../dom.js';
import type { Drawing } from '../drawing.js';
import { hideTip, showTip } from '../tooltip.js';
import { paint } from './paint.js';
import { captions, pictureOf } from './picture.js';
import { Scene } from './scene.js';

const MOST_ZOOM = 200;
const REACH = 12;
const PAN = 60;
const ARROWS: Record<string, readonly [number, number]> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

function legendOf(scene: Scene, onPick: () => void): HTMLElement {
  const buttons = scene.groups.map(({ code, label, points }) => {
    const swatch = element('i');
    swatch.style.background = scene.colourOf(code);
    const button = element(
      'button',
      { ariaPressed: 'false' },
      swatch,
      label,
      element('small', {}, formatCount(points)),
    );
    button.addEventListener('click', () => {
      scene.picked = scene.picked === code ? undefined : code;
      for (const other of buttons) other.ariaPressed = String(other === button && scene.picked !== undefined);
      onPick();
    });
    return button;
  });
  return element('div', { className: 'legend', role: 'group', ariaLabel: 'Pick out one label' }, ...buttons);
}

function makeZoomable(canvas: HTMLCanvasElement, scene: Scene, onZoom: () => void): HTMLElement {
  const target = select(canvas);
  const zooming = zoom<HTMLCanvasElement, unknown>()
    .scaleExtent([1, MOST_ZOOM])
    // Until the reader has zoomed in, one finger scrolls the page.
    .filter((event: Event) => !('touches' in event) || (event as TouchEvent).touches.length > 1 || scene.zoom.k > 1)
    .on('zoom', ({ transform }: D3ZoomEvent<HTMLCanvasElement, unknown>) => {
      scene.zoom = transform;
      hideTip();
      onZoom();
    });
  const constrain = zooming.constrain();
  target.call(zooming.constrain((transform, extent) => constrain(transform, extent, extent)));
  canvas.addEventListener('keydown', (event) => {
    const [x, y] = ARROWS[event.key] ?? [];
    if (x === undefined || y === undefined || scene.zoom.k === 1) return;
    event.preventDefault();
    zooming.translateBy(target, (x * PAN) / scene.zoom.k, (y * PAN) / scene.zoom.k);
  });
  const control = (text: string, ariaLabel: string, onclick: () => void): HTMLElement =>
    element('button', { ariaLabel, onclick }, text);
  return element(
    'div',
    { className: 'controls' },
    control('+', 'Zoom in', () => {
      zooming.scaleBy(target, 2);
    }),
    control('−', 'Zoom out', () => {
      zooming.scaleBy(target, 0.5);
    }),
    control('Reset', 'Reset the zoom', () => {
      zooming.transform(target, zoomIdentity);
    }),
  );
}

export function drawEmbedding(host: HTMLElement, plot: EmbeddingPlot): Drawing {
  const scene = new Scene(plot);
  const canvas = element('canvas', {
    tabIndex: 0,
    role: 'img',
    ariaLabel: `${formatCount(scene.points.x.length)} points`,
  });
  const overlay = element('div', { className: 'captions' });
  let frame = 0;

  function draw(): void {
    if (canvas.clientWidth === 0 || canvas.clientHeight === 0) return;
    Object.assign(scene, { width: canvas.clientWidth, height: canvas.clientHeight });
    paint(canvas, scene);
    overlay.innerHTML = markup`<svg viewBox="0 0 ${scene.width} ${scene.height}">${captions(scene)}</svg>`.source;
  }

  function drawSoon(): void {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(draw);
  }

  const map = element('div', { className: 'map' }, canvas, overlay, makeZoomable(canvas, scene, drawSoon));
  host.replaceChildren(map, legendOf(scene, drawSoon));
  for (const type of ['pointermove', 'pointerdown'] as const) {
    canvas.addEventListener(type, (event) => {
      showTip(scene.describeAt(...pointer(event), REACH), event);
    });
  }
  canvas.addEventListener('mouseleave', hideTip);
  addEventListener('resize', drawSoon);
  draw();
  return { svg: () => pictureOf(scene) };
}
