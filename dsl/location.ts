/** Where in the user's code something was declared. */
export interface Location {
  readonly file: string;
  readonly line: number;
}

// A frame has a function's name only if it ends in a bracket: a path may hold brackets too.
const FRAME = /^\s*at (?:.*? \((?=.*\)$)|async )?(?<file>.+?):(?<line>\d+):\d+\)?$/s;

function parseFrame(frame: string): Location | undefined {
  const { file, line } = FRAME.exec(frame)?.groups ?? {};
  if (file === undefined) return undefined;
  const path = file.startsWith('file://') ? decodeURIComponent(new URL(file).pathname) : file;
  return { file: path, line: Number(line) };
}

function folderOf(location: Location | undefined): string | undefined {
  return location?.file.replace(/[^/\\]*$/, '');
}

/** The nearest caller outside this folder, read from the stack's text because only that has source maps applied. */
export function callSite(): Location {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 20;
  const stack = new Error().stack ?? '';
  Error.stackTraceLimit = limit;

  const frames = stack.split(/\n(?=\s+at )/).flatMap((frame) => parseFrame(frame) ?? []);
  const ownFolder = folderOf(frames[0]);
  return frames.find((frame) => folderOf(frame) !== ownFolder) ?? { file: '<unknown>', line: 0 };
}
