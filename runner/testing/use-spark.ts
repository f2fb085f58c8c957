import { randomUUID } from 'node:crypto';
import { mkdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type LocalOptions, localSettings } from '../../cluster/launchers/local-settings.js';
import { NODE } from '../../dsl/hidden.js';
import type { Interaction, Interactions } from '../../dsl/interactions.js';
import type { TableNode } from '../../dsl/nodes.js';
import { type Params, pipeline, type Pipeline, type Results } from '../../dsl/pipeline.js';
import { Table } from '../../dsl/table.js';
import type { Report, ResultsOf } from '../../report/types.js';
import { RecloomError } from '../../shared/errors.js';
import { type RunOptions, runPipeline } from '../run.js';
import { FOR_SMALL_DATA } from './settings.js';
import { typedRows } from './typed-rows.js';
import { warmLauncher } from './warm-launcher.js';
import { WarmSession } from './warm-session.js';
import { warmUp } from './warm-up.js';

export interface TestSpark {
  /** As `run`, but on the warm session, and in an empty root of its own unless one is given. */
  run<R extends Results, P extends Params>(
    pipeline: Pipeline<R, P>,
    options?: Omit<RunOptions<NoInfer<P>>, 'on'>,
  ): Promise<Report<ResultsOf<R>>>;
  /** All rows, sorted by their columns from left to right. */
  collect<Row>(table: Table<Row>): Promise<Row[]>;
  collect<Row extends Interaction>(interactions: Interactions<Row>): Promise<Row[]>;
  /** Cancels runs, ends Spark and removes what was stored. Under jest, this happens by itself after the last test. */
  close(): Promise<void>;
}

type Hook = (action: () => Promise<unknown>, timeoutMs: number) => void;

// The first start may have to set up Python.
const START_MS = 20 * 60_000;
const STOP_MS = 60_000;

/** One real Spark session for a whole test file. Call it at the top of the file. */
export function useSpark(options: LocalOptions = {}): TestSpark {
  const folder = join(tmpdir(), `recloom-test-${randomUUID()}`);
  const own = { ...FOR_SMALL_DATA, 'spark.sql.warehouse.dir': join(folder, 'warehouse'), ...options.properties };
  const { properties, workerBytes } = localSettings({ memory: '2g', ...options, properties: own });
  const session = new WarmSession(properties, folder);
  const on = warmLauncher(session, workerBytes);
  const closing = new AbortController();
  const runs: Promise<unknown>[] = [];

  const spark: TestSpark = {
    async run(pipeline, { root = join(folder, randomUUID()), ...options } = {}) {
      if (closing.signal.aborted) throw new RecloomError('spark-closed', 'This Spark session has been closed.');
      const signal = AbortSignal.any([closing.signal, ...(options.signal ? [options.signal] : [])]);
      const made = mkdir(folder, { recursive: true, mode: 0o700 });
      const running = made.then(() => runPipeline(pipeline, { ...options, on, root, signal, jsonOnly: true }));
      runs.push(running);
      return running;
    },
    async collect(rows: { readonly [NODE]: TableNode }) {
      const { results } = await spark.run(pipeline('collect', { table: new Table(rows[NODE]) }));
      const { reply, cause } = await session.ask({ rows: results.table.path }, new AbortController().signal);
      if (reply !== undefined) return typedRows(reply);
      throw new RecloomError('job-failed', `Spark ended while reading rows. ${cause?.message ?? ''}`);
    },
    async close() {
      closing.abort();
      await Promise.allSettled(runs);
      await session.stop();
      await rm(folder, { recursive: true, force: true });
    },
  };

  const { beforeAll, afterAll } = globalThis as { beforeAll?: Hook; afterAll?: Hook };
  beforeAll?.(() => spark.run(warmUp()), START_MS);
  afterAll?.(() => spark.close(), STOP_MS);
  return spark;
}
