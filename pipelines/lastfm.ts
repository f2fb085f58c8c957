/**
 * Play counts with listeners' profiles: what is in them, their graph, distributed SGD, ALS and random forests.
 * `make studies` writes the made-up data that this reads by default. For the real data, see docs/studies.md.
 */
import { als, csv, embed, evaluate, fit, graph, gridSearch, pipeline, popularity, profile } from 'recloom';
import { randomForest, scaling, search, sgd, splitRandom } from 'recloom';

const defaults = {
  plays: '.recloom/from-make-studies/lastfm/plays.tsv',
  profiles: '.recloom/from-make-studies/lastfm/profiles.tsv',
  countries: ['United States', 'Germany', 'Brazil'],
  full: false,
  /** Whether the forests try every combination of their settings, rather than one at a time. */
  forestGrid: false,
};

const tsv = { separator: '\t', header: false, quotes: 'none' } as const;
const PLAY = { user: 'string', id: 'string?', name: 'string?', plays: 'int' } as const;
const PROFILE = { user: 'string', gender: 'string?', age: 'int?', country: 'string?', since: 'timestamp?' } as const;

export default pipeline('lastfm', defaults, ({ countries, full, forestGrid, ...paths }) => {
  const profiles = csv(paths.profiles, PROFILE, tsv);
  const people = profiles.filter(({ age }) => age !== null && age >= 10 && age <= 80);
  const rows = csv(paths.plays, PLAY, tsv)
    .derive(({ id, name }) => ({ item: id ?? name }))
    .filter(({ item }) => item !== null);
  const plays = rows.interactions({ user: 'user', item: 'item', value: 'plays' }).merge('sum');

  // SGD predicts values, and the squared error of raw counts would be all outliers. ALS gets the logs too.
  const logs = plays.toTable().derive(({ value }) => ({ log: Math.log1p(value) }));
  const split = splitRandom(logs.interactions({ user: 'user', item: 'item', value: 'log' }), {
    validation: 0.16,
    test: 0.2,
  });

  const descent = sgd({ engine: 'spark', rank: 10, blocks: 2, epochs: full ? 20 : 2 });
  const space = full ? { rank: [10, 20, 50, 100], blocks: [1, 2, 4, 8] } : { rank: [10, 50], blocks: [1, 2] };
  const fractions = full ? [0.1, 0.25, 0.5, 1] : [0.5, 1];

  const metrics = ['recall@5', 'hits@5', 'hitPosition@5'] as const;
  const grid = full ? { rank: [10, 20, 30, 50], iterations: [5, 10, 20, 30] } : { rank: [10, 20], iterations: [5, 10] };
  const alsSearch = gridSearch(als({ feedback: 'implicit' }), { split, grid, select: 'recall@5', metrics });

  const examples = splitRandom(rows.join(people, { on: 'user' }), { validation: 0.1, test: 0.1 });
  const sizes = full
    ? { trees: [2, 10, 50, 100, 500], depth: [4, 8, 12, 20], bins: [50, 100, 150], partitions: [1, 5, 10, 15] }
    : { trees: [2], depth: [8] };
  const forests = (...features: ('gender' | 'country' | 'age' | 'item')[]) =>
    search(randomForest({ target: 'plays', features, trees: 10, depth: 4, bins: 50, partitions: 1 }), {
      split: examples,
      strategy: forestGrid ? 'grid' : 'oneAtATime',
      space: { ...sizes, api: ['dataframe', 'rdd'] },
      select: 'mse',
    });
  const [byProfile, withArtist] = [forests('gender', 'country', 'age'), forests('gender', 'country', 'age', 'item')];

  return {
    profiles: profile(profiles),
    people: profile(people),
    plays: profile(plays),
    graph: graph(plays, { itemNames: rows, pairs: { by: 'country', from: profiles, only: countries } }),
    sgdSearch: search(descent, { split, strategy: 'oneAtATime', space, select: 'mse' }),
    sgdScaling: scaling({ sgd: descent }, { split, fractions, repeats: 1, metrics: ['mse'] }),
    alsSearch,
    alsTest: evaluate({ als: alsSearch.best, popular: popularity() }, { split, metrics }),
    artists: embed(fit(alsSearch.best, split.train, { itemNames: rows }), { method: 'pca' }),
    byProfile,
    withArtist,
    forests: evaluate(
      { byProfile: byProfile.best, withArtist: withArtist.best },
      { split: examples, metrics: ['mse'] },
    ),
  };
});
