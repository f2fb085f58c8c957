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

/** A file that needs no style sheet: in the light colours, on white. */
export function standalone(svg: string, title: string): string {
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
  for (const attribute of ['fill', 'stroke']) {
    for (const node of root.querySelectorAll(`[${attribute}^="var("]`)) {
      node.setAttribute(attribute, colourOf(node.getAttribute(attribute) ?? ''));
    }
  }
  host.remove();
  return new XMLSerializer().serializeToString(root);
}
