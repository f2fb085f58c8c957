import { type Fault, text } from '../dsl/rules.js';
import { checkValue } from './checks.js';

/** A secret key can hold a slash, so its @ may lie anywhere. Digits alone after the colon are a port. */
const SECRET_IN_URI = /^[a-z][a-z\d+.-]*:\/\/[^/:@[]*:(?!\d+\/).*@/i;

/** A path is written into the job, so it must hold no secret. One that does is not repeated. */
export function checkPath(step: string, path: unknown): Fault[] {
  if (typeof path !== 'string' || !SECRET_IN_URI.test(path)) return checkValue(`${step}: the path`, path, text);
  const message = `${step}: the path holds a secret, which would end up in the job and its logs.`;
  return [{ message, fix: 'Remove all up to the @. Credentials come from the environment.' }];
}
