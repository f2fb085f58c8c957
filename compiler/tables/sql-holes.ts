/** Spark's quoted texts, names and comments. One that is not closed runs to the end. */
export const ENCLOSED = new RegExp(
  [
    /\b[rR](?:'[^']*'?|"[^"]*"?)/,
    /'(?:[^'\\]|\\.)*'?/,
    /"(?:[^"\\]|\\.)*"?/,
    /`[^`]*`?/,
    /--[^\r\n]*/,
    /\/\*(?!\+).*?(?:\*\/|$)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gs',
);

/** Whether whatever follows this SQL would stand in quotes or in a comment, where a literal's own quotes would free it. */
export function endsEnclosed(sql: string): boolean {
  return `${sql}?`.replace(ENCLOSED, ' ').endsWith(' ');
}
