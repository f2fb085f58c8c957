import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { artistsAsCsv, GENRES } from './artists.js';
import { generateListens, listensAsCsv } from './listens.js';

const folder = '.recloom/demo';
const audience = { listeners: 5000, artists: 8000, genres: GENRES.length, seed: 1 };

// Writing them again would change their times, and the demo would take them for new data.
if (!existsSync(`${folder}/artists.csv`)) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/listens.csv`, listensAsCsv(generateListens(audience)));
  writeFileSync(`${folder}/artists.csv`, artistsAsCsv(audience.artists));
}
