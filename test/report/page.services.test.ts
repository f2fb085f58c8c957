/** report.html in real Chromium. */
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { writeViews } from '../../report/views/write.js';
import { launchChromium } from '../support/chromium.js';
import { folderWith } from '../support/cli.js';
import { leakingReport } from './support/caveats.js';
import { failedReport, fullReport, HOSTILE, sparseReport } from './support/reports.js';

let browser;
const complaints = [];

beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());
afterEach(() => {
  expect(complaints.splice(0)).toEqual([]);
});

async function open(report, options = {}, before = () => undefined) {
  const url = pathToFileURL(await writeViews(report, folderWith())).href;
  const page = await browser.newPage(options);
  page.on('console', (message) => complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('request', (request) => request.url() === url || complaints.push(request.url()));
  await page.addInitScript(before);
  await page.goto(url);
  return page;
}

const allDrawn = (page) => page.locator('.plot:not(.drawn)').first().waitFor({ state: 'detached', timeout: 120_000 });
const figureOf = (page, title) => page.locator('figure', { has: page.locator('h3', { hasText: title }) }).first();

async function saved(figure) {
  // Chromium silently drops a page's eleventh download within a second.
  await sleep(125);
  const [download] = await Promise.all([figure.page().waitForEvent('download'), figure.locator('.save').click()]);
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), 'utf8') };
}

/** The texts of an SVG file, which must be well-formed. */
const textsOf = (page, svg) =>
  page.evaluate((svg) => {
    const parsed = new DOMParser().parseFromString(svg, 'image/svg+xml');
    if (parsed.querySelector('parsererror')) throw new Error('It is not well-formed.');
    return [...parsed.querySelectorAll('text, title')].map((node) => node.textContent);
  }, svg);

describe('a report with every section, and markup in every name', () => {
  const named = (name) => `${name}${HOSTILE}`;
  let page;

  beforeAll(async () => {
    page = await open(fullReport(named), { viewport: { width: 1280, height: 900 } });
    await allDrawn(page);
  });
  afterAll(() => page.close());

  test('the first screen has the answer', async () => {
    expect(await page.locator('h1').textContent()).toBe(`${named('als')} beats ${named('popular')} by 25% on ndcg@10`);
    expect(await page.title()).toContain(named('music'));
  });

  test('every chart has marks, and no name became an element', async () => {
    const marks = await page
      .locator('.plot')
      .evaluateAll((plots) => plots.map((plot) => plot.querySelectorAll('.role-mark > *, canvas, g > rect').length));
    expect(marks.length).toBeGreaterThan(30);
    expect(Math.min(...marks)).toBeGreaterThan(0);
    expect(await page.locator('b').count()).toBe(0);
    expect(
      await page.locator('svg').evaluateAll((all) => all.filter((svg) => /NaN|undefined/.test(svg.outerHTML)).length),
    ).toBe(0);
    expect(await page.locator('td').allTextContents()).toContain(named('Artist 50'));
  });

  test('names are text in axes, legends and tooltips', async () => {
    const against = figureOf(page, 'ndcg@10 against rank');
    expect(await against.locator('.mark-symbol.role-mark path').count()).toBe(18);
    expect(await against.locator('.role-axis-title').allTextContents()).toContain(`${named('rank')} (log scale)`);
    const activity = figureOf(page, 'by user activity');
    expect(await activity.locator('.role-legend-label').first().textContent()).toMatch(/^als<\/script><b>x/);
    await activity.locator('.mark-symbol.role-mark path').first().hover();
    expect(await page.locator('#tooltip').textContent()).toBe(
      `${named('als')}, 0–4\nndcg@10 0.1600 [0.1520, 0.1680]\n400 users`,
    );
  });

  test('a table sorts by value from the keyboard, with empty cells last, and saves in that order', async () => {
    const trials = figureOf(page, 'Trials on validation');
    const column = (place) => trials.locator(`td:nth-child(${place})`).allTextContents();
    await trials.locator('th button').nth(1).press('Enter');
    expect([...new Set(await column(2))]).toEqual(['8', '32', '128']);
    const time = trials.getByRole('button', { name: 'fit time' });
    await time.press('Space');
    expect((await column(6)).slice(0, 3)).toEqual(['800 ms', '943 ms', '1.1 s']);
    await time.press('Space');
    expect((await column(6)).slice(-2)).toEqual(['800 ms', '']);
    expect(await trials.locator('[aria-sort=descending]').allTextContents()).toEqual(['fit time']);

    const { name, text } = await saved(trials);
    const lines = text.split('\r\n');
    expect(name).toBe('trials-on-validation.csv');
    expect(lines[0]).toContain(`trial,"${named('rank').replaceAll('"', '""')}",`);
    expect(lines[0]).toContain('ndcg@10,ndcg@10 low,ndcg@10 high,fit time');
    expect(lines[1]).toMatch(/^18,128,1,/);
  });

  test.each(['What fed what', 'on test', 'by user activity', 'by rank', 'Distribution of time', 'Map of the items'])(
    '"%s" saves as an SVG file that stands alone',
    async (title) => {
      const { name, text } = await saved(figureOf(page, title));
      expect(name).toMatch(/^[\w-]+\.svg$/);
      expect(text).not.toContain('var(');
      expect((await textsOf(page, text)).length).toBeGreaterThan(5);
    },
  );

  test('the embedding names the point under the pointer, zooms, and saves what is in view', async () => {
    const map = figureOf(page, 'Map of the items');
    const dots = async () => (await saved(map)).text.match(/h0/g).length;
    expect(await dots()).toBe(3000);
    await map.locator('canvas').hover();
    expect(await page.locator('#tooltip').textContent()).toBe(`${named('Artist 0')}\n${named('genre 0')}`);
    await page.mouse.wheel(0, -2000);
    await page.waitForFunction(() => document.querySelector('canvas').__zoom.k > 8);
    expect(await dots()).toBe(1);
    await map.getByRole('button', { name: 'Reset the zoom' }).press('Enter');
    expect(await dots()).toBe(3000);
  });

  test('picking a label leaves only its points in colour', async () => {
    const map = figureOf(page, 'Map of the items');
    await map.getByRole('button', { name: 'genre 9' }).click();
    const paths = (await saved(map)).text.match(/<path [^>]*>/g);
    expect(paths.map((path) => path.match(/h0/g).length)).toEqual([2700, 300]);
  });

  test('it follows the dark theme, but saves and prints in the light one', async () => {
    const chart = figureOf(page, 'on test');
    const ink = () =>
      chart
        .locator('.mark-text.role-mark text')
        .first()
        .evaluate((text) => getComputedStyle(text).fill);
    const light = await ink();
    await page.emulateMedia({ colorScheme: 'dark' });
    expect([light, await ink()]).toEqual(['rgb(26, 31, 41)', 'rgb(232, 235, 240)']);
    expect((await saved(chart)).text).toContain(light);
    await page.emulateMedia({ media: 'print' });
    expect(await ink()).toBe(light);
    await page.emulateMedia({ media: 'screen' });
    await page.locator('#theme').click();
    expect(await ink()).toBe(light);
  });
});

test('caveats are on the first screen and in saved files, and each thread count has its own frontier', async () => {
  const page = await open(leakingReport());
  const caveat = '412 held-out rows in fit';
  expect(await page.locator('h1').textContent()).toMatch(/^In doubt: .*412/);
  const chart = figureOf(page, 'on test');
  expect(await chart.locator('.caveat').textContent()).toBe(`Caveat: als: ${caveat}`);
  expect(await textsOf(page, (await saved(chart)).text)).toContain(`Caveat: als: ${caveat}`);
  expect((await saved(figureOf(page, 'User u3'))).text).toContain(`,1,${caveat}\r\n`);
  await allDrawn(page);
  const times = figureOf(page, 'Quality against time');
  expect(await times.locator('.role-legend-label').allTextContents()).toEqual(['1 thread', '4 threads']);
  expect(await times.locator('.mark-line path').count()).toBe(2);
  await page.close();
});

test('on a phone nothing scrolls sideways, and charts are drawn to the width', async () => {
  const page = await open(
    fullReport((name) => `${name}_with_a_rather_long_name`),
    { viewport: { width: 360, height: 740 } },
  );
  await allDrawn(page);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  const widths = await page.locator('svg.marks').evaluateAll((all) => all.map((svg) => svg.width.baseVal.value));
  expect(Math.max(...widths)).toBeLessThan(360);
  await page.close();
});

test('results with next to nothing in them are drawn all the same', async () => {
  const page = await open(sparseReport());
  await allDrawn(page);
  expect(await page.locator('main').innerHTML()).not.toMatch(/NaN|undefined|Infinity/);
  const labels = await figureOf(page, 'against prepare').locator('.role-axis-label text').allTextContents();
  expect(labels).toEqual(expect.arrayContaining(['__proto__', 'constructor']));
  await page.close();
});

test('a failed run shows its cause and what finished, and prints charts that were not drawn yet', async () => {
  const page = await open(failedReport(), {}, () => {
    window.setTimeout = () => 0;
    addEventListener('load', () => {
      addEventListener('beforeprint', () => {
        window.printed = {
          blank: [...document.querySelectorAll('.plot')].filter((plot) => !plot.querySelector('svg text')).length,
          folded: document.querySelectorAll('details:not([open])').length,
        };
      });
    });
  });
  expect(await page.locator('.failure').textContent()).toMatch(/failed in test.*ran out of memory/);
  expect(await page.locator('.drawn').count()).toBe(0);
  await page.pdf();
  expect(await page.evaluate(() => window.printed)).toEqual({ blank: 0, folded: 0 });
  expect(await page.locator('details[open]').count()).toBe(0);
});
