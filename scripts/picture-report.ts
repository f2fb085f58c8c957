/** Saves the first screen of a report as a picture: picture-report.ts PAGE PNG */
import { pathToFileURL } from 'node:url';
import { launchChromium } from '../test/support/chromium.js';

const [file = '', path = ''] = process.argv.slice(2);
const browser = await launchChromium();
const page = await browser.newPage({ viewport: { width: 1280, height: 610 }, colorScheme: 'light' });
await page.goto(pathToFileURL(file).href);
await page.waitForFunction("!document.querySelector('.plot:not(.drawn)')");
await page.screenshot({ path });
await browser.close();
