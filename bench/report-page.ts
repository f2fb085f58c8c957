/** How long a report with 200,000 points takes to open with its points drawn. Run: npx jiti bench/report-page.ts */
import { mkdtemp, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { writeViews } from '../report/views/write.js';
import { embedding } from '../test/report/support/analyses.js';
import { fullReport } from '../test/report/support/reports.js';
import { plain } from '../test/report/support/results.js';
import { launchChromium } from '../test/support/chromium.js';

const POINTS = 200_000;
const REPEATS = 5;

const TWO_FRAMES = 'new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))';
const INKED = `(() => {
  const canvas = document.querySelector('canvas');
  return canvas?.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);
})()`;

/** The median, each time in a new browser, from asking for the file to the frame after `ready` holds. */
async function secondsToOpen(file: string, ready: string): Promise<number> {
  const times = [];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const browser = await launchChromium();
    const page = await browser.newPage();
    const began = performance.now();
    await page.goto(pathToFileURL(file).href);
    await page.waitForFunction(ready);
    await page.evaluate(TWO_FRAMES);
    times.push((performance.now() - began) / 1000);
    await browser.close();
  }
  return times.sort((a, b) => a - b)[REPEATS >> 1] ?? NaN;
}

const folder = await mkdtemp(join(tmpdir(), 'recloom-'));
try {
  const report = fullReport();
  const page = await writeViews(
    { ...report, results: { ...report.results, embedding: embedding(plain, POINTS) } },
    folder,
  );
  const bare = join(folder, 'bare.html');
  await writeFile(bare, '<!doctype html><title>Bare</title><p>Nothing.');
  const size = `${((await stat(page)).size / 1e6).toFixed(1)} MB`;
  console.log(
    `every section, and ${POINTS.toLocaleString('en-US')} points drawn (${size}): ${(await secondsToOpen(page, INKED)).toFixed(2)} s`,
  );
  console.log(`a bare page: ${(await secondsToOpen(bare, 'true')).toFixed(2)} s`);
} finally {
  await rm(folder, { recursive: true });
}
