import { artistName, GENRES } from './artists.js';
import { generateListens } from './listens.js';
import { seededRandom } from './random.js';
import { asLines, type Files, hashOf, numberOf, uuidOf } from './forms.js';

const LISTENERS = 1000;
const COUNTRIES = ['United States', 'Germany', 'Brazil', 'Poland', 'Sweden', 'Japan', 'Spain', 'Korea, Republic of'];
const WILD_AGES = [-1337, 1, 2, 102, 109, 666];
const SIGN_UP = new Intl.DateTimeFormat('en-US', { dateStyle: 'medium', timeZone: 'UTC' });

/** Some names open a quote that they never close, some artists have no id, and one has no name either. */
function artistFields(artist: string): [id: string, name: string] {
  const number = numberOf(artist);
  if (number === 500) return ['', ''];
  const name = artistName(number).toLowerCase();
  return [number % 30 === 29 ? '' : uuidOf(artist), [`"${name}`, `${name} 12"`][number % 50] ?? name];
}

/** Half of the listeners live in the country of their first artist's genre, and the young play more. */
export function lastfm(): Files {
  const random = seededRandom(6);
  const orEmpty = <T>(value: T): T | '' => (random() < 0.1 ? '' : value);
  const listens = generateListens({ listeners: LISTENERS, artists: 2000, genres: GENRES.length, seed: 5 });
  const firstArtists = new Map(listens.toReversed().map(({ listener, artist }) => [listener, numberOf(artist)]));
  const ages = Array.from({ length: LISTENERS }, () => Math.floor(15 + 45 * random() * random()));

  const profiles = ages.map((age, listener) => {
    const country = random() < 0.5 ? (firstArtists.get(`u${listener}`) ?? 0) : Math.floor(random() ** 2 * 8);
    return [
      hashOf(`u${listener}`),
      orEmpty(random() < 0.7 ? 'm' : 'f'),
      WILD_AGES[listener] ?? orEmpty(age),
      orEmpty(COUNTRIES[country % COUNTRIES.length] ?? ''),
      orEmpty(SIGN_UP.format(Date.UTC(2004, 0, 1 + Math.floor(random() * 1800)))),
    ];
  });
  const plays = listens.map(({ listener, artist, plays: count }) => [
    hashOf(listener),
    ...artistFields(artist),
    Math.ceil((count * 300) / (ages[numberOf(listener)] ?? 1)),
  ]);
  return { 'plays.tsv': asLines(plays, '\t'), 'profiles.tsv': asLines(profiles, '\t') };
}
