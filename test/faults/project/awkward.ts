import { als, csv, fit, parquet, pipeline, recommend } from 'recloom';
import { listens, study } from './study.js';

export const AWKWARD = 'a b\'c"d`e%20f%g${x}\nж音#[y]&;z';

export const [USER, ITEM, PLAYS, USER_ID, ITEM_ID] = ['u', 'i', 'p', 'U', 'I'].map((name) => name + AWKWARD);

/** The study, read by awkward column names, and a model of the same rows under awkward ids. */
export default pipeline(AWKWARD, { path: '' }, ({ path }) => {
  const types = { [USER]: 'string', [ITEM]: 'string', [PLAYS]: 'int', [USER_ID]: 'string', [ITEM_ID]: 'string' };
  const table = csv(`${path}/*.csv`, types).filter((row) => row['pa b\'c"d`e%20f%g${x}\nж音#[y]&;z'] > 0);
  const results = study(table.interactions({ user: USER, item: ITEM, value: PLAYS }));
  const renamed = table.interactions({ user: USER_ID, item: ITEM_ID, value: PLAYS }).weigh('log');
  const twin = fit(results.search.best, renamed);
  const lists = recommend(twin, { k: 5, users: [`${AWKWARD}u7`] }).rename({ item: ITEM });

  // Spark opens these two itself, where a file with line breaks in its fields passes through the driver.
  const plain = listens(`${path}/${AWKWARD}.txt`).toTable();
  const columnar = parquet(`${path}/${AWKWARD}.parquet`, { listener: 'string', artist: 'string' });
  // Ten iterations make MLlib write a checkpoint under the root.
  const spread = fit(als({ engine: 'mllib', rank: 2, iterations: 10 }), renamed);

  return {
    ...results,
    twin,
    plain,
    columnar,
    spread,
    [AWKWARD]: lists.export(`out ${AWKWARD}/${AWKWARD}.csv`),
    folder: lists.export(`out ${AWKWARD}/${AWKWARD}`),
  };
});
