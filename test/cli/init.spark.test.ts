import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { execa } from 'execa';
import { useSpark } from 'recloom/testing';
import { guessStudy } from '../../cli/init/guess.js';
import { pipelineFile } from '../../cli/init/pipeline-file.js';
import { packagePath } from '../../shared/package-path.js';
import { lend } from '../package/install.js';
import { folderWith, recloom } from '../support/cli.js';
import { listens } from '../support/listens.js';
import { describeWithSharedData, sharedData } from '../support/shared-data.js';

async function guesses(path, flags = {}) {
  const { explanation } = await guessStudy(path, flags);
  const lines = explanation.flatMap(
    (line) => /^(?:user|item|value|time|feedback): +(.+?)(?: {2}|$)/.exec(line)?.[1] ?? [],
  );
  return lines.join(' ');
}

function fileWith(header, line) {
  const lines = listens.slice(0, 300).map(line);
  return join(folderWith({ 'data.csv': [...(header ? [header] : []), ...lines].join('\n') }), 'data.csv');
}

describeWithSharedData('on public data', () => {
  test.each([
    ['audioscrobbler/user_artist_data_small.txt', 'column1 column2 column3 none implicit'],
    ['gowalla/test.tsv.gz', 'column1 column2 none none implicit'],
    ['lastfm-1k/listens.tsv', 'column1 column4 none column2 implicit'],
    ['lastfm-2k/user_artists.dat', 'userID artistID weight none implicit'],
    ['lastfm-2k/user_taggedartists.dat', 'userID artistID none none implicit'],
    ['ml-latest-small/ratings.csv', 'userId movieId rating timestamp explicit'],
    ['movietweetings/ratings.dat', 'column1 column2 column3 column4 explicit'],
    ['msd-taste/triplets.txt', 'column1 column2 column3 none implicit'],
  ])('%s is %s', async (name, expected) => {
    expect(await guesses(sharedData(name))).toBe(expected);
  });

  test('a list of films has no user', async () => {
    await expect(guesses(sharedData('ml-latest-small/movies.csv'))).rejects.toThrow('No column looks like the user');
  });
});

describe('guessing', () => {
  test.each([
    [
      'ISBN,user_age,Book-Rating,User-ID',
      (r, i) => `${r.artist},30,${i % 11},${r.listener}`,
      'User-ID ISBN Book-Rating none explicit',
    ],
    ['n,wer,was,oft', (r, i) => `${i},${r.listener},${r.artist},${r.plays}`, 'wer was oft none implicit'],
    ['user,item,rating', (r, i) => `${r.listener},${r.artist},${i % 2}`, 'user item rating none implicit'],
    ['', (r, i) => `${r.listener},${r.artist},${i % 4 ? 1 : 2 + (i % 5)}`, 'column1 column2 column3 none implicit'],
    ['user,item', (r) => `${r.listener},${r.artist}`, 'user item none none implicit'],
  ])("with the header '%s'", async (header, line, expected) => {
    expect(await guesses(fileWith(header, line))).toBe(expected);
  });

  test.each([
    [[0, 1], 2],
    [[-1, 1], 2],
    [[1, 2], 0],
  ])('for the values %j, relevantFrom is written %i times', async (values, times) => {
    const path = fileWith('user,item,rating', (r, i) => `${r.listener},${r.artist},${values[i % 2]}`);
    const { study } = await guessStudy(path, {});
    expect(pipelineFile(study).match(/relevantFrom: .*?,/g) ?? []).toEqual(Array(times).fill('relevantFrom: 1,'));
  });

  test('flags overrule it, and are checked', async () => {
    const path = fileWith('user,item,plays', (r) => `${r.listener},${r.artist},${r.plays}`);
    expect(await guesses(path, { user: 'item', item: 'user', feedback: 'explicit' })).toBe(
      'item user plays none explicit',
    );
    await expect(guesses(path, { value: 'play' })).rejects.toThrow("Did you mean 'plays'?");
    await expect(guesses(path, { time: 'item' })).rejects.toThrow('is string, not times');
  });
});

describe('what it writes', () => {
  const spark = useSpark();
  const gap = (index, text) => (index % 50 === 3 ? '' : text);
  const FILES = {
    'headerless.tsv': listens.map((r, i) => [r.listener, gap(i, r.artist), 1 + (r.plays % 5), 1.7e9 + i].join('\t')),
    "it's `${odd}`.csv": [
      `__proto__,"a ""b"" \\ 'c' */",Größe (×)`,
      ...listens.map((r, i) => [r.listener, gap(i, r.artist), r.plays].join()),
    ],
    'nested.jsonl': listens.map((r) =>
      JSON.stringify({ user: { id: 5e9 + Number(r.listener.slice(1)) }, item: r.artist }),
    ),
  };
  const parent = folderWith();
  const projects = Object.keys(FILES).map((name, index) => [name, join(parent, String(index))]);

  beforeAll(async () => {
    for (const [name, cwd] of projects) {
      mkdirSync(cwd);
      writeFileSync(join(parent, name), FILES[name].join('\n'));
      await recloom(['init', join(parent, name)], { cwd, reject: true });
    }
    lend(parent, ['@jest/globals', '@types/node']);
    symlinkSync(packagePath(), join(parent, 'node_modules', 'recloom'));
  });

  test('type-checks', async () => {
    writeFileSync(join(parent, 'tsconfig.json'), readFileSync(join(projects[0][1], 'tsconfig.json')));
    const tsc = await execa(packagePath('node_modules/.bin/tsc'), { cwd: parent, reject: false });
    expect(tsc).toMatchObject({ stdout: '', exitCode: 0 });
  });

  test.each(projects)('runs on %s', async (name, cwd) => {
    const { default: study } = await import(join(cwd, 'pipeline.ts'));
    const { results } = await spark.run(study);
    const metric = name === 'headerless.tsv' ? 'rmse' : 'ndcg@10';
    expect(results.test.models.als.metrics[metric].value).toBeGreaterThan(0.1);
    expect(results.model.params).toEqual(results.test.models.als.params);
  });
});

describe('in a folder that is in use', () => {
  test('it keeps the settings that are there', async () => {
    const cwd = folderWith({ 'package.json': '{"name":"mine"}', '.gitignore': 'mine' });
    const { stdout } = await recloom(['init'], { cwd });
    expect(stdout).toContain('Kept your package.json, .gitignore.');
    expect(readFileSync(join(cwd, 'package.json'), 'utf8')).toBe('{"name":"mine"}');
    expect(readdirSync(cwd)).toContain('pipeline.ts');
  });

  test('it says how to install only what the package.json lacks', async () => {
    const advice = async (manifest) =>
      (await recloom(['init'], { cwd: folderWith({ 'package.json': manifest }) })).stdout;
    const installed = await advice('{"dependencies":{"recloom":"1"},"devDependencies":{"jest":"30"}}');
    expect(installed).toContain('Next: npx recloom run pipeline.ts');
    expect(installed).toMatch(/npm install --save-dev .* @swc\/jest@\d/);
    expect(installed).not.toContain(' jest@');
    expect(await advice('not JSON')).toMatch(/Next: npm install .+ && npx recloom run/);
  });

  test.each(['pipeline.ts', 'listens.csv'])('it writes nothing beside %s', async (name) => {
    const cwd = folderWith({ [name]: 'mine' });
    expect(await recloom(['init'], { cwd })).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(name) });
    expect(readdirSync(cwd)).toEqual([name]);
  });
});
