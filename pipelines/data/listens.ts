import { seededRandom } from './random.js';

export interface Listen {
  listener: string;
  artist: string;
  plays: number;
}

export interface Audience {
  readonly listeners: number;
  readonly artists: number;
  readonly genres: number;
  readonly seed: number;
}

/**
 * Made-up play counts with the structure of real ones. Each listener has a main genre and a second one, and now and
 * then hears a hit of any. Within a genre a few artists get most of the plays, and a few listeners hear far more than most.
 */
export function generateListens({ listeners, artists, genres, seed }: Audience): Listen[] {
  const random = seededRandom(seed);
  const anyGenre = (): number => Math.floor(random() * genres);
  // Zipf's law: the chance of a place in a genre's chart falls as 1 / place.
  const chartPlace = (): number => Math.floor((artists / genres + 1) ** random()) - 1;

  return Array.from({ length: listeners }, (_, listener) => {
    const [main, second] = [anyGenre(), anyGenre()];
    const sessions = Math.min(Math.ceil(20 / Math.sqrt(1 - random())), 600);
    const plays = new Map<number, number>();
    for (let session = 0; session < sessions; session++) {
      const mood = random();
      const genre = mood < 0.6 ? main : mood < 0.85 ? second : anyGenre();
      const artist = chartPlace() * genres + genre;
      const repeats = Math.ceil(-Math.log(1 - random()) * (genre === main ? 12 : 3));
      plays.set(artist, (plays.get(artist) ?? 0) + repeats);
    }
    return [...plays].map(([artist, count]) => ({ listener: `u${listener}`, artist: `a${artist}`, plays: count }));
  }).flat();
}

export function listensAsCsv(listens: readonly Listen[]): string {
  return ['listener,artist,plays', ...listens.map((row) => `${row.listener},${row.artist},${row.plays}`), ''].join(
    '\n',
  );
}
