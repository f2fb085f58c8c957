import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Command } from 'commander';
import { printable } from '../report/text-table.js';
import { EXIT, printError, UsageError } from './exit.js';
import { openInBrowser } from './report/browser.js';
import { findRootOption, findRun } from './report/find-run.js';

/** Refuses to overwrite a report.md or report.html that recloom did not write. */
async function checkOwn(folder: string): Promise<void> {
  for (const file of ['report.md', 'report.html'].map((name) => join(folder, name))) {
    const text = await readFile(file, 'utf8').catch(() => '');
    if (text !== '' && !text.includes(' · run ')) {
      throw new UsageError(`${file} is not recloom's, and would be overwritten.\nMove it, or the report.json.`);
    }
  }
}

async function showReport(run: string, { root, open }: { root?: string; open: boolean }): Promise<void> {
  const { report, folder } = await findRun(run, root);
  await checkOwn(folder);
  const { writeViews } = await import('../report/views/write.js');
  const warnings = report.warnings.filter(({ code }) => code !== 'page-not-written');
  const page = await writeViews({ ...report, warnings }, folder).catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).syscall === undefined) throw error;
    printError(`The page cannot be written: ${(error as Error).message}`);
    process.exitCode = EXIT.failed;
  });
  if (!page) return;
  process.stdout.write(`${printable(page)}\n`);
  if (open && !(await openInBrowser(page))) {
    process.stderr.write(
      'No browser could be opened here. The page is one file, so copy it to wherever there is one.\n',
    );
  }
}

export const reportCommand = new Command('report')
  .description("write a run's report.html and report.md afresh, and open the page")
  .argument('[run]', "a run's id, its folder or its report.json", 'latest')
  .addOption(findRootOption())
  .option('--no-open', "only print the page's path")
  .addHelpText('after', '\nExample:\n  cp "$(recloom report --no-open)" music.html')
  .action(showReport);
