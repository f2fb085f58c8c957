/**
 * Adds a CommonJS copy of the library to what tsc has written to dist/, for jest and other loaders that cannot require
 * an ES module. It stays a file for each module, so that both entry points share them and dsl/ knows its own frames.
 * Adds the report page's script and the report's JSON Schema, too.
 */
import { existsSync } from 'node:fs';
import { cp, mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { join, relative, resolve } from 'node:path';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { bundlePage } from './bundle-page.js';
import { licencesOf } from './licences.js';
import { reportJsonSchema } from './report-json-schema.js';

const ESM = 'dist';
const COMMONJS = 'dist/cjs';
const VENDOR = 'dist/cjs/vendor';

/** Dependencies that have no CommonJS form, and so are bundled. */
const ESM_ONLY = ['execa'];

const AS_COMMONJS = {
  bundle: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  inject: ['scripts/import-meta-url.ts'],
  // Jest refuses import() unless Node is given a flag.
  supported: { 'dynamic-import': false },
  logLevel: 'warning',
} satisfies BuildOptions;

const keepModulesApart: Plugin = {
  name: 'keep-modules-apart',
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ path, importer, resolveDir }) => {
      if (importer === '') return undefined;
      if (!ESM_ONLY.includes(path)) return { path, external: true, ...(path === 'node:url' && { sideEffects: false }) };
      const folder = resolve(COMMONJS, relative(ESM, resolveDir));
      return { path: `./${relative(folder, resolve(VENDOR, `${path}.js`))}`, external: true };
    });
  },
};

/** Removes what was built from sources that are gone, as tsc does not. Gives the files that stay. */
async function prune(folder: string): Promise<string[]> {
  const names = await readdir(folder, { recursive: true });
  const built = names.filter((name) => /^(?!cjs\/|vendor\/).*\.(js|d\.ts)$/.test(name));
  const stale = built.filter((name) => !existsSync(name.replace(/\.(js|d\.ts)$/, '.ts')));
  await Promise.all(stale.map((name) => rm(join(folder, name), { force: true })));
  return built.filter((name) => !stale.includes(name));
}

const library = (await prune(ESM)).filter((name) => !name.startsWith('cli/'));
const modules = library.filter((name) => name.endsWith('.js')).map((name) => `./${ESM}/${name}`);
await build({ ...AS_COMMONJS, entryPoints: modules, outbase: ESM, outdir: COMMONJS, plugins: [keepModulesApart] });
const { metafile } = await build({ ...AS_COMMONJS, entryPoints: ESM_ONLY, outdir: VENDOR, metafile: true });
await mkdir(join(ESM, 'vendor'), { recursive: true });

await Promise.all([
  writeFile(join(ESM, 'vendor', 'report-page.js'), await bundlePage()),
  writeFile(join(ESM, 'report.schema.json'), `${JSON.stringify(reportJsonSchema(), null, 2)}\n`),
  ...library.filter((name) => name.endsWith('.d.ts')).map((name) => cp(join(ESM, name), join(COMMONJS, name))),
  writeFile(join(VENDOR, 'LICENSES.txt'), await licencesOf(metafile)),
  writeFile(join(COMMONJS, 'package.json'), '{ "type": "commonjs" }\n'),
  prune(COMMONJS),
]);
