import { generateListens } from './listens.js';
import { seededRandom } from './random.js';
import { asParquet, type Files, numberOf, uuidOf } from './forms.js';

const START = Date.UTC(2018, 0);
const TEST_FROM = Date.UTC(2018, 10);
const END = Date.UTC(2019, 0);

/** A year of events, of which the last two months are the test part. */
export function listenbrainz(): Files {
  const random = seededRandom(2);
  const anyMoment = (): Date => new Date(START + 1000 * Math.floor((random() * (END - START)) / 1000));
  const listens = generateListens({ listeners: 600, artists: 4000, genres: 8, seed: 1 });
  const events = listens.flatMap(({ listener, artist, plays }) => {
    const pair = { user_id: numberOf(listener), recording_msid: uuidOf(artist) };
    return Array.from({ length: Math.ceil(plays * 0.7) }, () => ({ ...pair, timestamp: anyMoment() }));
  });

  const between = (from: number, to: number): Uint8Array =>
    asParquet(
      events.filter(({ timestamp }) => timestamp.getTime() >= from && timestamp.getTime() < to),
      { user_id: 'INT32', recording_msid: 'STRING', timestamp: 'TIMESTAMP' },
    );
  return { 'train.parquet': between(START, TEST_FROM), 'test.parquet': between(TEST_FROM, END) };
}
