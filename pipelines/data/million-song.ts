import { generateListens } from './listens.js';
import { seededRandom } from './random.js';
import { asParquet, type Files, hashOf, numberOf } from './forms.js';

/** A tenth of the users have half of their rows in validation, and another tenth in test. */
export function millionSong(): Files {
  const random = seededRandom(4);
  const listens = generateListens({ listeners: 4000, artists: 4000, genres: 8, seed: 3 });
  const rows = listens.map(({ listener, artist, plays }) => ({
    part: (random() < 0.5 ? ['validation', 'test'][numberOf(listener) % 10] : undefined) ?? 'train',
    user_id: hashOf(listener),
    track_id: `TR${hashOf(artist).slice(0, 16).toUpperCase()}`,
    count: Math.ceil(plays / 4),
  }));

  const fileOf = (part: string): Uint8Array =>
    asParquet(
      rows.filter((row) => row.part === part),
      { user_id: 'STRING', count: 'INT32', track_id: 'STRING' },
    );
  return Object.fromEntries(['train', 'validation', 'test'].map((part) => [`${part}.parquet`, fileOf(part)]));
}
