/** Writes made-up data for the five studies, in the form of each one's real files. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { goodreads } from './goodreads.js';
import { lastfm } from './lastfm.js';
import { listenbrainz } from './listenbrainz.js';
import { millionSong } from './million-song.js';

for (const [study, generate] of Object.entries({ listenbrainz, 'million-song': millionSong, lastfm, goodreads })) {
  const folder = `.recloom/from-make-studies/${study}`;
  mkdirSync(folder, { recursive: true });
  for (const [name, contents] of Object.entries(generate())) {
    const [path, bytes] = [`${folder}/${name}`, Buffer.from(contents)];
    // Writing a file again would change its time, and a study would take it for new data.
    if (!existsSync(path) || !readFileSync(path).equals(bytes)) writeFileSync(path, bytes);
  }
}
