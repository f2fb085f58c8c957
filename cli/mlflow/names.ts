/** Turns users' text into keys and values that MLflow accepts. */
import { digestOf } from '../../shared/digest.js';

/** A key has up to three names and a suffix in its 250 characters. */
const MAX_NAME_LENGTH = 70;

/** MLflow counts code points. */
export function truncate(text: string, length: number): string {
  const characters = Array.from(text);
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : text;
}

/** A name that had to be changed gets a hash of the original, so that distinct names stay distinct. */
export function keyOf(name: string): string {
  const plain = name.replace(/[^\p{L}\p{Nd}_ .-]|^\./gu, '_');
  const kept = Array.from(plain).slice(0, MAX_NAME_LENGTH).join('');
  return kept === name && name !== '' ? name : `${kept}_${digestOf(name, 6)}`;
}

/** `ndcg@10` is `ndcg_at_10`, as in MLflow's own metrics. */
export function metricKey(metric: string): string {
  return keyOf(metric.replace('@', '_at_'));
}
