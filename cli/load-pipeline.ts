import { existsSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { createJiti } from 'jiti';
import type { Params, Pipeline } from '../dsl/pipeline.js';
import * as recloom from '../index.js';
import { UsageError } from './exit.js';

/** Reports an error in the user's own code as one line, with its place and without a stack trace. */
function inUsersCode(error: unknown, file: string): UsageError {
  const { message = String(error), stack = '' } = error as Partial<Error>;
  const path = resolve(file);
  const line = /^:(\d+)/.exec(`${message}\n${stack}`.split(path)[1] ?? '')?.[1];
  const place = `${relative('.', path).startsWith('..') ? path : relative('.', path)}${line ? `:${line}` : ''}`;
  const [, unknown = ''] = /^(\w+) is not defined/.exec(message) ?? [];
  const fix = Object.hasOwn(recloom, unknown) ? "\nImport it from 'recloom'." : '';
  return new UsageError(`${place}: ${message.split('\n')[0]?.trim() ?? ''}${fix}`);
}

/** A TypeScript or JavaScript module's default export, whether its folder is ESM or CommonJS. */
export async function loadDefault(file: string): Promise<unknown> {
  if (!existsSync(file)) throw new UsageError(`There is no file ${file}.`);
  // The file gets this very copy of recloom, so it needs none installed beside it.
  const jiti = createJiti(import.meta.url, { virtualModules: { recloom } });
  try {
    return await jiti.import(resolve(file), { default: true });
  } catch (error) {
    throw inUsersCode(error, file);
  }
}

export async function loadPipeline(file: string): Promise<Pipeline> {
  if (existsSync(file) && !/\.[cm]?[jt]sx?$/.test(file)) {
    const fix = "Name the pipeline's file. To write one for your data: recloom init DATAFILE";
    throw new UsageError(`${file} is no TypeScript or JavaScript file.\n${fix}`);
  }
  const loaded = (await loadDefault(file)) as Partial<Pipeline> | undefined;
  if (typeof loaded?.build !== 'function') {
    throw new UsageError(`${file} does not export a pipeline.\nEnd it with: export default pipeline('name', { … });`);
  }
  const pipeline = loaded as Pipeline;
  function build(params: Params): ReturnType<Pipeline['build']> {
    try {
      return pipeline.build(params);
    } catch (error) {
      throw inUsersCode(error, file);
    }
  }
  return { ...pipeline, build };
}
