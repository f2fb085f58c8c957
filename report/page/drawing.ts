/** Colours are the style sheet's variables, so a change of theme, or printing, draws nothing again. */

export const SERIES = Array.from({ length: 8 }, (_, index) => `var(--series-${index + 1})`);

export const FONT = 'system-ui, -apple-system, Segoe UI, Roboto, Helvetica, Arial, sans-serif';

export interface Drawing {
  /** The chart as it stands, with the variables still in it. */
  svg(): string | Promise<string>;
  dispose?(): void;
}

/** Gives what a `var(--name)` stands for within an element. */
export function colourWithin(host: Element): (variable: string) => string {
  return (variable) => {
    const probe = host.appendChild(document.createElement('i'));
    probe.style.color = variable;
    const { color } = getComputedStyle(probe);
    probe.remove();
    return color;
  };
}

const CAVEAT = { size: 12, line: 16, letter: 6.5, margin: 8 };

/** Makes the picture taller, and writes the caveat under it. */
function addCaveat(root: Element, caveat: string): void {
  const [width = 0, height = 0] = ['width', 'height'].map((name) => Number(root.getAttribute(name)));
  const letters = Math.max(20, Math.floor((width - 2 * CAVEAT.margin) / CAVEAT.letter));
  const lines = `Caveat: ${caveat}`.match(new RegExp(`\\S.{0,${letters - 1}}(?=\\s|$)|\\S{${letters}}`, 'gu')) ?? [];
  lines.forEach((line, index) => {
    const text = root.appendChild(document.createElementNS(root.namespaceURI, 'text'));
    const y = height + (index + 1) * CAVEAT.line;
    const look = { x: CAVEAT.margin, y, fill: 'var(--bad)', 'font-size': CAVEAT.size, 'font-family': FONT };
    for (const [name, value] of Object.entries(look)) text.setAttribute(name, String(value));
    // XML has no way to write most control characters.
    text.textContent = line.replace(/\p{Cc}/gu, '\uFFFD');
  });
  const whole = height + lines.length * CAVEAT.line + CAVEAT.margin;
  root.setAttribute('height', String(whole));
  root.setAttribute('viewBox', `0 0 ${width} ${whole}`);
}

/** A file that needs no style sheet: in the light colours, on white. */
export function standalone(svg: string, title: string, caveat?: string): string {
  const host = document.body.appendChild(document.createElement('div'));
  host.style.colorScheme = 'light';
  const colourOf = colourWithin(host);
  const root = new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement;
  const make = (tag: string): Element => document.createElementNS(root.namespaceURI, tag);
  const [name, paper] = [make('title'), make('rect')];
  name.textContent = title;
  for (const [key, value] of Object.entries({ width: '100%', height: '100%', fill: 'white' }))
    paper.setAttribute(key, value);
  root.prepend(name, paper);
  if (caveat) addCaveat(root, caveat);
  for (const attribute of ['fill', 'stroke']) {
    for (const node of root.querySelectorAll(`[${attribute}^="var("]`)) {
      node.setAttribute(attribute, colourOf(node.getAttribute(attribute) ?? ''));
    }
  }
  host.remove();
  return new XMLSerializer().serializeToString(root);
}
