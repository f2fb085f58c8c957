/** The stage graph. Vega has no layout for one, so dagre places it. */
import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel, type Point } from '@dagrejs/dagre';
import type { StagesPlot } from '../../document/plots.js';
import { shorten } from '../../format.js';
import { type Markup, markup } from '../../views/markup.js';
import { type Drawing, FONT } from '../drawing.js';

type Stage = StagesPlot['stages'][number];
type Layout = Graph<GraphLabel, NodeLabel, EdgeLabel>;

const BOX = { width: 118, height: 60 };
/** Below this share of its size, the text is too small to read. */
const LEAST_SCALE = 0.72;

const COLOURS: Record<Stage['status'], string> = {
  ran: 'var(--accent)',
  reused: 'var(--muted)',
  skipped: 'var(--muted)',
  failed: 'var(--bad)',
  cancelled: 'var(--bad)',
};

/** Nodes are named by their places. */
function arrange(stages: readonly Stage[], rankdir: 'LR' | 'TB'): Layout {
  const graph: Layout = new Graph();
  graph.setGraph({ rankdir, nodesep: 12, edgesep: 8, ranksep: 30, marginx: 2, marginy: 2 });
  const places = new Map(stages.map(({ name }, place) => [name, String(place)]));
  for (const place of places.values()) graph.setNode(place, { ...BOX });
  stages.forEach(({ inputs }, place) => {
    for (const from of inputs.flatMap((name) => places.get(name) ?? [])) graph.setEdge(from, String(place), {});
  });
  layout(graph);
  return graph;
}

/** From the far side of one box to the near side of the next, by way of the lanes that dagre left between boxes. */
function arrow(from: NodeLabel, lanes: readonly Point[], to: NodeLabel, across: boolean): Markup {
  const [dx, dy] = across ? [BOX.width / 2, 0] : [0, BOX.height / 2];
  const side = ({ x = 0, y = 0 }: Partial<Point>, sign: number): Point => ({ x: x + sign * dx, y: y + sign * dy });
  const curve = (a: Point, b: Point): string => {
    const [x, y] = [(a.x + b.x) / 2, (a.y + b.y) / 2];
    return across ? `C${x},${a.y} ${x},${b.y} ${b.x},${b.y}` : `C${a.x},${y} ${b.x},${y} ${b.x},${b.y}`;
  };
  let at = side(from, 1);
  let path = `M${at.x},${at.y}`;
  for (const lane of lanes) {
    path += curve(at, side(lane, -1));
    at = side(lane, 1);
    path += `L${at.x},${at.y}`;
  }
  const end = side(to, -1);
  return markup`<path d="${path}${curve(at, end)}" fill="none" stroke="var(--muted)"/>
<path d="M${end.x},${end.y}${across ? 'l-5,-3v6z' : 'l-3,-5h6z'}" fill="var(--soft)"/>`;
}

function box({ name, status, lines, tip }: Stage, { x = 0, y = 0 }: NodeLabel): Markup {
  const { width, height } = BOX;
  const squeezed = name.length > 14 && markup` textLength="${width - 16}" lengthAdjust="spacingAndGlyphs"`;
  const texts = lines.map(
    (line, index) => markup`<text x="9" y="${36 + 15 * index}" fill="var(--soft)">${line}</text>`,
  );
  return markup`<g transform="translate(${x - width / 2},${y - height / 2})"><title>${tip}</title>
<rect width="${width}" height="${height}" rx="7" fill="var(--card)" stroke="${COLOURS[status]}" stroke-width="1.5"${status === 'skipped' && markup` stroke-dasharray="4 3"`}/>
<text x="9" y="19" font-size="12" font-weight="600" fill="var(--ink)"${squeezed}>${shorten(name, 20)}</text>${texts}</g>`;
}

export function drawStages(host: HTMLElement, { stages }: StagesPlot): Drawing {
  const wide = arrange(stages, 'LR');
  const across = (wide.graph().width ?? 0) * LEAST_SCALE <= host.clientWidth;
  const graph = across ? wide : arrange(stages, 'TB');
  const { width = 0, height = 0 } = graph.graph();
  // A stage is grouped with the arrows into it, which light up when it is pointed at.
  const groups = stages.map((stage, place) => {
    const arrows = (graph.inEdges(String(place)) ?? []).map((edge) => {
      // An edge's inner points alternate between the gaps and the ranks that it crosses.
      const lanes = (graph.edge(edge).points ?? []).slice(1, -1).filter((_, index) => index % 2 === 1);
      return arrow(graph.node(edge.v), lanes, graph.node(edge.w), across);
    });
    return markup`<g class="stage">${arrows}${box(stage, graph.node(String(place)))}</g>`;
  });
  const { source } =
    markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="${FONT}" font-size="11">${groups}</svg>`;
  host.innerHTML = source;
  host.style.setProperty('--least-width', `${width * LEAST_SCALE}px`);
  // On a phone it scrolls, and should begin at the first stage.
  host.scrollLeft = (graph.node('0').x ?? 0) * LEAST_SCALE - host.clientWidth / 2;
  return { svg: () => source };
}
