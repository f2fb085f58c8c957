/** With no times on record, as in a fresh clone, jest goes by file size, and may start the longest suite last. */
import Sequencer from '@jest/test-sequencer';

const LONGEST = ['runner/reference', 'runner/studies', 'cli/run', 'tables/spark', 'package/packed', 'use-spark'];

function place({ path }) {
  const known = LONGEST.findIndex((name) => path.includes(`/${name}.`));
  return known >= 0 ? known : LONGEST.length;
}

export default class extends (Sequencer.default ?? Sequencer) {
  sort(tests) {
    return super.sort(tests).toSorted((a, b) => place(a) - place(b));
  }
}
