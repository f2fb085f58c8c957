import { readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { compile } from 'recloom';
import goodreadsScale from '../../pipelines/goodreads-scale.js';
import goodreads from '../../pipelines/goodreads.js';
import lastfm from '../../pipelines/lastfm.js';
import listenbrainz from '../../pipelines/listenbrainz.js';
import millionSong from '../../pipelines/million-song.js';
import { packagePath } from '../../shared/package-path.js';

const full = { full: true };

describe.each(
  [
    [listenbrainz, ['annoy', 'lightfm'], full, '"rank": [10, 30, 50, 100], "reg": [0.005, 0.05, 0.1]'],
    [millionSong, [], full, '"rank": [1, 10, 50, 100, 200]'],
    [lastfm, [], full, '"rank": [10, 20, 30, 50], "iterations": [5, 10, 20, 30]'],
    [goodreads, ['umap'], full, '"rank": [10, 15, 20], "reg": [0.01, 0.1, 1]'],
    [
      goodreadsScale,
      ['lightfm'],
      { ranks: [10, 20, 50], growth: [0.005, 0.07, 1], fraction: 1 },
      '"rank": [10, 20, 50]',
    ],
  ].map(([study, ...rest]) => [study.name, study, ...rest]),
)('%s', (name, study, extras, params, grid) => {
  test('compiles with its reduced grid and with the full one', () => {
    const [reduced, whole] = [compile(study), compile(study, { params })];
    expect([reduced.extras, whole.extras]).toEqual([extras, extras]);
    expect(reduced.script).not.toContain(grid);
    expect(whole.script).toContain(grid);
  });

  test('has no stage that only a number tells from another', () => {
    const steps = [...compile(study, { params }).script.matchAll(/^\w+ = (\w+)\(\s*"([^"]+)"/gm)];
    const stages = steps.filter(([, type]) => type !== 'View').map(([, , stage]) => stage);
    expect(stages.length).toBeGreaterThan(10);
    expect(stages.filter((stage) => /(?<!fold)_\d+(_|$)/.test(stage))).toEqual([]);
  });

  test('is short, and imports the package alone', () => {
    const source = readFileSync(packagePath('pipelines', `${name}.ts`), 'utf8');
    expect(source.trimEnd().split('\n').length).toBeLessThanOrEqual(80);
    expect(new Set(source.match(/(?<= from ').*(?=';)/g))).toEqual(new Set(['recloom']));
  });
});

test('million-song recommends from a saved model, if given one', () => {
  expect(compile(millionSong).script).toContain('model = Fit(');
  expect(compile(millionSong, { params: { saved: 'models/songs' } }).script).toContain('model = LoadModel(');
});
