/**
 * Ratings as explicit feedback: ALS chosen by its error and tested on its rankings, with maps of readers and books.
 * `make studies` writes the made-up data that this reads by default. For the real data, see docs/studies.md.
 */
import { als, biases, csv, embed, evaluate, fit, gridSearch, jsonLines, pipeline, splitByUser } from 'recloom';

const defaults = {
  interactions: '.recloom/from-make-studies/goodreads/interactions.csv',
  ids: '.recloom/from-make-studies/goodreads/book_id_map.csv',
  genres: '.recloom/from-make-studies/goodreads/genres.json',
  fraction: 0.1,
  full: false,
};

export default pipeline('goodreads', defaults, ({ fraction, full, ...paths }) => {
  const ratings = csv(paths.interactions, { user_id: 'int', book_id: 'int', rating: 'double' })
    .filter((row) => row.rating > 0) // A 0 is no rating.
    .interactions({ user: 'user_id', item: 'book_id', value: 'rating' })
    .sample({ fraction, by: 'users' })
    .keep({ minPerUser: 10 });

  // The genres know a book by another id than the ratings do.
  const genres = jsonLines(paths.genres, { book_id: 'int', genres: 'map<int?>' })
    .topKey('genres', { as: 'genre' })
    .join(csv(paths.ids, { book_id_csv: 'int', book_id: 'int' }), { on: 'book_id' })
    .rename({ book_id_csv: 'item' });

  const split = splitByUser(ratings, { validation: 0.2, test: 0.2, returned: 0.5 });
  const metrics = ['rmse', 'precision@500', 'map@500', 'ndcg@500'] as const;

  const search = gridSearch(als({ feedback: 'explicit' }), {
    split,
    grid: { rank: full ? [10, 15, 20] : [10, 20], reg: [0.01, 0.1, 1] },
    select: 'rmse',
    metrics,
  });

  const model = fit(search.best, split);
  const sample = full ? 200_000 : 2000;

  return {
    search,
    test: evaluate({ als: search.best, biases: biases() }, { split, metrics }),
    model,
    readers: embed(model, { side: 'user', method: 'umap', sample }),
    books: embed(model, { side: 'item', method: 'umap', sample, labels: { by: 'genre', from: genres } }),
  };
});
