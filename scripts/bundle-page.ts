import { build } from 'esbuild';
import { packagePath } from '../shared/package-path.js';
import { licencesOf } from './licences.js';

/** The report's script with its libraries and their licences, fit to stand inside a script element. */
export async function bundlePage(): Promise<string> {
  const { outputFiles, metafile } = await build({
    absWorkingDir: packagePath(),
    entryPoints: ['report/page/main.ts'],
    bundle: true,
    format: 'iife',
    target: 'es2022',
    minify: true,
    legalComments: 'none',
    metafile: true,
    write: false,
  });
  const licences = (await licencesOf(metafile, packagePath())).replaceAll('*/', '* /');
  const script = `${outputFiles.map(({ text }) => text).join('')}/*\n${licences}*/\n`;
  if (/<!--|<\/script/i.test(script)) throw new Error("The page's script holds markup that would end it early.");
  return script;
}
