import { Command } from 'commander';
import { compareReports } from '../report/compare/compare.js';
import { terminalComparison } from '../report/compare/terminal.js';
import { findRootOption, findRun } from './report/find-run.js';

async function compare(first: string, second: string, { root, json }: { root?: string; json?: true }): Promise<void> {
  const { report: a } = await findRun(first, root);
  const { report: b } = await findRun(second, root);
  const differences = compareReports(a, b);
  const whole = { format: 1, a: a.run, b: b.run, differences };
  process.stdout.write(json ? `${JSON.stringify(whole, null, 2)}\n` : terminalComparison(a, b, differences));
}

export const compareCommand = new Command('compare')
  .description('show what differs between two runs')
  .argument('<a>', "a run's id, its folder or its report.json, or latest")
  .argument('<b>', 'the run to set against it')
  .addOption(findRootOption())
  .option('--json', 'print the differences as JSON')
  .addHelpText('after', '\nExample:\n  recloom compare 20260114-093000-4f2a9c latest')
  .action(compare);
