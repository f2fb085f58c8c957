import { createRequire } from 'node:module';
import { runInNewContext } from 'node:vm';

const require = createRequire(import.meta.url);
const swc = require('@swc/core');
const { ts } = require('ts-morph');
const jiti = require('jiti').createJiti(import.meta.url, { fsCache: false });
// What jest runs when coverage is on.
const instrumenter = require('istanbul-lib-instrument').createInstrumenter({ compact: false });

const bySwc = (target) => (code) => swc.transformSync(code, { jsc: { target, parser: { syntax: 'typescript' } } }).code;
const byTsc = (target) => (code) =>
  ts.transpileModule(code, { compilerOptions: { target, ignoreDeprecations: '6.0' } }).outputText;
const covered = (transpile) => (code) => instrumenter.instrumentSync(transpile(code), 'study.js');

export const TRANSPILERS = {
  jiti: (source) => jiti.transform({ source, filename: 'study.ts', ts: true }),
  'swc for ES2023': bySwc('es2023'),
  'swc for ES5': bySwc('es5'),
  'tsc for ES2017': byTsc('es2017'),
  'tsc for ES5': byTsc('es5'),
  'swc for ES2023 with coverage': covered(bySwc('es2023')),
  'swc for ES5 with coverage': covered(bySwc('es5')),
  'tsc for ES2017 with coverage': covered(byTsc('es2017')),
};

/** The real functions that a transpiler makes of these texts. */
export function transpiled(transpile, sources) {
  const context = {};
  runInNewContext(transpile(`globalThis.functions = [${sources.join(',\n')}];`), context);
  return context.functions;
}
