import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { generateListens, listensAsCsv } from './listens.js';

const file = '.recloom/demo/listens.csv';

// Writing it again would change its time, and the demo would take it for new data.
if (!existsSync(file)) {
  mkdirSync('.recloom/demo', { recursive: true });
  writeFileSync(file, listensAsCsv(generateListens({ listeners: 5000, artists: 8000, genres: 40, seed: 1 })));
}
