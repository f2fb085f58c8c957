import { createHash } from 'node:crypto';

/** The first `length` hex digits of the content's SHA-256. */
export function digestOf(content: Uint8Array | string, length: number): string {
  return createHash('sha256').update(content).digest('hex').slice(0, length);
}
