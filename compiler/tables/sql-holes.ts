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

/** Whether this SQL ends inside quotes or a comment, from which an appended literal's own quotes could escape. */
export function endsEnclosed(sql: string): boolean {
  return `${sql}?`.replace(ENCLOSED, ' ').endsWith(' ');
}
