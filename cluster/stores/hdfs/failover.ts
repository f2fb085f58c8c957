import { setTimeout as sleep } from 'node:timers/promises';
import { HdfsFailure } from './failures.js';
import type { NameNode } from './name-node.js';

const BACKOFF_MS = [250, 500, 1000, 2000, 4000, 8000];

/** The NameNodes of one file system, of which at most one is active at a time. */
export class Failover {
  constructor(
    private nameNodes: readonly NameNode[],
    private readonly timeoutMs: number,
  ) {}

  /** Runs `work` where it succeeds, starting where the last work did. It must be safe to repeat from its start. */
  async run<T>(work: (nameNode: NameNode) => Promise<T>): Promise<T> {
    const deadline = Date.now() + this.timeoutMs;
    for (let round = 0; ; round++) {
      const failures: HdfsFailure[] = [];
      for (const nameNode of this.nameNodes) {
        try {
          const result = await work(nameNode);
          this.nameNodes = [nameNode, ...this.nameNodes.filter((other) => other !== nameNode)];
          return result;
        } catch (error) {
          if (!(error instanceof HdfsFailure) || error.remedy === undefined) throw error;
          failures.push(error);
        }
      }
      const pause = BACKOFF_MS[round] ?? Infinity;
      if (!failures.some(({ remedy }) => remedy === 'ask-again') || Date.now() + pause > deadline)
        throw merge(failures);
      await sleep(pause);
    }
  }
}

/** Joins every NameNode's failure. The code and the fix come from the one that got furthest. */
function merge(failures: readonly HdfsFailure[]): HdfsFailure {
  const progress = ({ code, remedy }: HdfsFailure): number =>
    code === 'hdfs-standby' ? 1 : remedy === 'ask-again' ? 2 : 0;
  const { code, fix } = failures.reduce((best, failure) => (progress(failure) > progress(best) ? failure : best));
  return new HdfsFailure(code, failures.map(({ message }) => message).join(' '), fix);
}
