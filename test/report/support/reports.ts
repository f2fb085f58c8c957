import type { Report, StageReport } from '../../../report/types.js';
import { embedding, graph, profile, scaling } from './analyses.js';
import { clearWin, evaluation, indexes, model, plain, regression, search } from './results.js';

/** Markup of HTML, Markdown, XML, CSV and Vega's field paths and expressions. */
export const HOSTILE = '</script><b>x<!-- a.b[0] "q", \'r\' &amp; |*y*_z_`c`[l](u) ~~s~~ $m$ #\\';

export function reportWith(parts: Partial<Report>): Report {
  return {
    format: 1,
    pipeline: 'music',
    run: '20260114-093000-4f2a9c',
    status: 'succeeded',
    started: '2026-01-14T09:30:00Z',
    seconds: 95,
    params: {},
    versions: { recloom: '0.1.0' },
    inputs: [],
    seeds: [],
    stages: [],
    warnings: [],
    results: {},
    ...parts,
  };
}

function stages(name: typeof plain, statuses: StageReport['status'][]): StageReport[] {
  const reads = { plays: [], split: ['plays'], search: ['split'], test: ['split', 'search'] };
  return Object.entries(reads).map(([stage, inputs], index) => ({
    name: name(stage),
    at: name(`music.ts:${index + 3}`),
    inputs: inputs.map(name),
    status: statuses[index] ?? 'ran',
    seconds: 4.2 * index,
    rows: 90_000,
    path: null,
  }));
}

/** Every kind of section. */
export function fullReport(name = plain): Report {
  const results = { search, test: clearWin, regression, indexes, scaling, profile, graph, embedding, model };
  return reportWith({
    pipeline: name('music'),
    command: name('recloom run music.ts'),
    params: { [name('ranks')]: [8, 32, 128] },
    inputs: [
      {
        stage: name('plays'),
        path: name('plays.csv'),
        files: { count: 2, bytes: 1_300_000, modified: '2026-01-02T10:00:00Z' },
      },
    ],
    seeds: [{ stage: name('split'), of: 'splitPerUser', seed: 1 }],
    stages: stages(name, ['reused']),
    warnings: [
      { code: 'merged-pairs', stage: name('plays'), message: name('412 rows repeat a pair, and were summed.') },
      { code: 'failed-trials', stage: name('search'), message: name('1 of 19 trials failed.') },
    ],
    results: {
      ...Object.fromEntries(Object.entries(results).map(([key, make]) => [name(key), make(name)])),
      [name('lists')]: { kind: 'export', rows: 12_040, path: name('best.csv'), format: 'csv' },
    },
  });
}

/** What leaves a chart little to draw: one of a thing, none, equal figures, and names that objects already have. */
export function sparseReport(): Report {
  const [grid, table, map, network] = [search(), profile(), embedding(plain, 1), graph()];
  const [first] = grid.trials.filter((trial) => trial.status !== 'failed');
  const trials = ['__proto__', 'constructor'].flatMap((prepare) =>
    [0, 1].flatMap((reg) =>
      first
        ? {
            ...first,
            params: { rank: 8, reg, prepare },
            seconds: { fit: 0, score: 0 },
            epochs: first.epochs?.slice(0, 1),
          }
        : [],
    ),
  );
  const best = { ...grid.best, trial: 0 };
  const nowhere = { ...map.points, bounds: { x: [0, 0], y: [0, 0] } } as const;
  const empty = {
    kind: 'number',
    type: 'int',
    nulls: 0,
    distinct: 0,
    nans: 0,
    infinities: 0,
    top: [],
    distribution: null,
  } as const;
  return reportWith({
    stages: stages(plain, ['skipped']).slice(0, 1),
    results: {
      alike: { ...grid, trials, best },
      lone: { ...grid, trials: trials.slice(0, 1), best },
      zeros: evaluation({ constructor: { mpr: 0 }, toString: { mpr: 0 } }, []),
      table: { ...table, rows: 0, columns: { empty }, interactions: null },
      network: { ...network, degree: [], pairs: { top: [], by: null, groups: [], cap: null } },
      map: { ...map, labels: null, points: nowhere },
      model: { ...model(), samples: [] },
    },
  });
}

export function failedReport(): Report {
  return reportWith({
    status: 'failed',
    stages: stages(plain, ['reused', 'ran', 'ran', 'failed']),
    results: { search: search() },
    error: {
      code: 'out-of-memory',
      kind: 'runtime',
      message: 'A worker ran out of memory.',
      fix: 'Lower the rank.',
      stage: 'test',
      at: 'music.ts:6',
    },
    log: 'runs/job.log',
  });
}
