/** The software that made each stage. For a reused stage, it need not be the run's. */
import type { Report, StageReport } from './types.js';

type Versions = StageReport['versions'];

/** The stages with versions, and those that an earlier run stored without any. A view stores nothing, so has none. */
export function stageVersions({ stages, results }: Report): Pick<StageReport, 'name' | 'versions'>[] {
  return stages.filter(
    ({ name, status, path, versions }) =>
      versions !== undefined || (status === 'reused' && (path !== null || Object.hasOwn(results, name))),
  );
}

/** Versions that were not recorded may have differed. Software that only one side lists is no difference. */
export function differsFromRun(versions: Versions, report: Report): boolean {
  return (
    !versions || Object.entries(versions).some(([name, version]) => version !== (report.versions[name] ?? version))
  );
}

export function formatVersions(versions: Versions): string {
  if (!versions) return 'not recorded';
  return Object.entries(versions)
    .map(([name, version]) => `${name} ${version}`)
    .join(', ');
}
