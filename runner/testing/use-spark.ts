import { mkdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { randomUUID } from 'node:crypto';
import { type LocalOptions, localSettings } from '../../cluster/launchers/local-settings.js';
import type { Interaction, Interactions } from '../../dsl/interactions.js';
import { type Params, pipeline, type Pipeline, type Results } from '../../dsl/pipeline.js';
import { rows } from '../../dsl/sources.js';
import type { Table } from '../../dsl/table.js';
import type { Report, ResultsOf } from '../../report/types.js';
import { run, type RunOptions } from '../run.js';
import { Resident } from './resident.js';
import { typedRows } from './typed-rows.js';
import { warmLauncher } from './warm-launcher.js';

export interface TestSpark {
  /** As `run`, but on the warm session, and in an empty root of its own unless one is given. */
  run<R extends Results, P extends Params>(
    pipeline: Pipeline<R, P>,
    options?: Omit<RunOptions<NoInfer<P>>, 'on'>,
  ): Promise<Report<ResultsOf<R>>>;
  /** All rows, sorted by their columns from left to right. */
  collect<Row>(table: Table<Row>): Promise<Row[]>;
  collect<Row extends Interaction>(interactions: Interactions<Row>): Promise<Row[]>;
  /** Ends Spark and removes what the runs stored. Under jest, this happens by itself after the file's last test. */
  close(): Promise<void>;
}

type Hook = (action: () => Promise<unknown>, timeoutMs: number) => void;

// The first start may have to set up Python.
const START_MS = 20 * 60_000;
const STOP_MS = 60_000;

/** Tests have few rows, so the time goes into planning and compiling, not into the work. */
const FOR_SMALL_DATA = {
  'spark.driver.defaultJavaOptions': '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC',
  'spark.sql.shuffle.partitions': 1,
  'spark.sql.adaptive.enabled': false,
  'spark.sql.codegen.wholeStage': false,
};

/** One real Spark session for a whole test file. Call it at the top of the file. */
export function useSpark(options: LocalOptions = {}): TestSpark {
  const folder = join(tmpdir(), `recloom-test-${randomUUID()}`);
  const own = { ...FOR_SMALL_DATA, 'spark.sql.warehouse.dir': join(folder, 'warehouse'), ...options.properties };
  const { properties, workerBytes } = localSettings({ memory: '2g', ...options, properties: own });
  const resident = new Resident(properties, join(folder, 'spark.log'));
  const on = warmLauncher(resident, workerBytes);

  const spark: TestSpark = {
    async run(pipeline, options = {}) {
      await mkdir(folder, { recursive: true, mode: 0o700 });
      return run(pipeline, { ...options, on, root: options.root ?? join(folder, randomUUID()) });
    },
    async collect(table: Results[string]) {
      const { results } = await spark.run(pipeline('collect', { table: table as Table<unknown> }));
      return typedRows(await resident.readRows(results.table.path));
    },
    async close() {
      await resident.stop();
      await rm(folder, { recursive: true, force: true });
    },
  };

  const { beforeAll, afterAll } = globalThis as { beforeAll?: Hook; afterAll?: Hook };
  beforeAll?.(() => spark.collect(rows([{ warm: true }]).distinct()), START_MS);
  afterAll?.(() => spark.close(), STOP_MS);
  return spark;
}
