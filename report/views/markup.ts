/** HTML and SVG from templates, in which whatever is not itself markup is escaped. */

export class Markup {
  constructor(readonly source: string) {}
}

type Hole = Markup | string | number | false | undefined | readonly Hole[];

function sourceOf(hole: Hole): string {
  if (hole instanceof Markup) return hole.source;
  if (typeof hole === 'object') return hole.map(sourceOf).join('');
  if (hole === false || hole === undefined) return '';
  // XML has no way to write most control characters.
  return String(hole)
    .replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`)
    .replace(/[^\P{Cc}\t\n]/gu, '\uFFFD');
}

export function markup(strings: TemplateStringsArray, ...holes: Hole[]): Markup {
  return new Markup(strings.map((string, index) => string + sourceOf(holes[index])).join(''));
}
