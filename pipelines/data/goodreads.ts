import { seededRandom } from './random.js';
import { asLines, type Files } from './forms.js';

const READERS = 8000;
const BOOKS = 1200;
const GENRES = ['fantasy, paranormal', 'romance', 'mystery, thriller, crime', 'non-fiction', 'young-adult', 'poetry'];

/** The id by which the file of genres knows a book. */
const otherId = (book: number): number => 1000 + 37 * book;

/** A rating is the book's worth plus the reader's taste for its genre, and readers mostly pick what they like. */
function shelves(random: () => number): number[][] {
  const spread = (width: number): number => width * (random() - random());
  const worth = Array.from({ length: BOOKS }, () => spread(1));

  return Array.from({ length: READERS }, (_, reader) => {
    const tastes = GENRES.map(() => spread(2));
    const tasteFor = (book: number): number => tastes[book % GENRES.length] ?? 0;
    const noticed = Array.from({ length: 10 + 250 * random() ** 2 }, () => Math.floor(BOOKS * random() ** 2.5));
    const shelved = [...new Set(noticed)].filter((book) => random() < 0.6 + tasteFor(book) / 4);
    return shelved.map((book) => {
      const isRead = random() < 0.8;
      const stars = Math.min(Math.max(Math.round(3.4 + (worth[book] ?? 0) + tasteFor(book) + spread(1)), 1), 5);
      const rating = isRead && random() < 0.95 ? stars : 0;
      return [reader, book, Number(isRead), rating, Number(rating > 0 && random() < 0.15)];
    });
  }).flat();
}

/** Its own genre has the highest count. Another's count may be null, and a few books have no genre. */
function genresOf(book: number, random: () => number): Record<string, number | null> {
  if (random() < 0.03) return {};
  const [own = '', other = ''] = [book, book + 1 + Math.floor(random() * 5)].map((at) => GENRES[at % GENRES.length]);
  return { [other]: random() < 0.3 ? null : Math.ceil(9 * random()), [own]: 10 + Math.floor(500 * random()) };
}

export function goodreads(): Files {
  const random = seededRandom(7);
  const books = Array.from({ length: BOOKS }, (_, book) => book);
  const genres = books.map((book) => ({ book_id: String(otherId(book)), genres: genresOf(book, random) }));
  return {
    'interactions.csv': asLines([['user_id', 'book_id', 'is_read', 'rating', 'is_reviewed'], ...shelves(random)], ','),
    'book_id_map.csv': asLines([['book_id_csv', 'book_id'], ...books.map((book) => [book, otherId(book)])], ','),
    'genres.json': genres.map((book) => `${JSON.stringify(book)}\n`).join(''),
  };
}
