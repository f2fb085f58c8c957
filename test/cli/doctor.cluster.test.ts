import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { folderWith, recloom } from '../support/cli.js';
import { startYarn } from '../support/servers/hadoop/index.js';
import { yarnOptions } from '../support/servers/hadoop/target.js';

test('a real YARN and its HDFS pass, and fail once they are down', async () => {
  const cwd = folderWith();
  async function doctor() {
    const { exitCode, stdout } = await recloom(['doctor', '--on', 'lab', '--timeout', '110', '--json'], { cwd });
    return [
      exitCode,
      ...JSON.parse(stdout)
        .checks.slice(1)
        .map(({ status, message }) => `${status}: ${message}`),
    ];
  }

  const cluster = await startYarn();
  try {
    // The cluster takes its own settings with it when it stops.
    const hadoopConfDir = join(cwd, 'hadoop');
    cpSync(cluster.confDir, hadoopConfDir, { recursive: true });
    const lab = `{ on: yarn(${JSON.stringify({ ...yarnOptions(cluster), hadoopConfDir })}), root: '${cluster.uri}/root' }`;
    writeFileSync(
      join(cwd, 'recloom.config.ts'),
      `import { yarn } from 'recloom';\nexport default { targets: { lab: ${lab} } };`,
    );
    expect(await doctor()).toEqual([0, expect.stringMatching(/^ok: .*YARN answers/), expect.stringMatching(/^ok: /)]);
  } finally {
    await cluster.stop();
  }
  expect(await doctor()).toEqual([
    1,
    expect.stringMatching(/^failed: YARN did not answer/),
    expect.stringMatching(/^failed: Could not list/),
  ]);
});
