/** With no times on record, as in a fresh clone, jest goes by file size, and may start the longest suite last. */
import { readFileSync } from 'node:fs';
import Sequencer from '@jest/test-sequencer';

const LONGEST = ['runner/reference', 'runner/studies', 'tables/spark'];

function place({ path }) {
  const known = LONGEST.findIndex((name) => path.endsWith(`/${name}.test.ts`));
  if (known >= 0) return known;
  return LONGEST.length + (/useSpark|support\/servers|recloom\(/.test(readFileSync(path, 'utf8')) ? 0 : 1);
}

export default class extends (Sequencer.default ?? Sequencer) {
  sort(tests) {
    return super.sort(tests).toSorted((a, b) => place(a) - place(b));
  }
}
