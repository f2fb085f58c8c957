/** The files of a new project. */
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { manifest } from '../../shared/manifest.js';
import { packagePath } from '../../shared/package-path.js';
import { commandLine } from '../command-line.js';
import { pipelineFile } from './pipeline-file.js';
import type { Study } from './study.js';
import { testFile } from './test-file.js';

/** The project gets the versions that recloom itself is tested with. */
const TOOLS = ['@jest/globals', '@swc/core', '@swc/jest', '@types/node', 'jest', 'typescript'];

function toolVersions(): Record<string, string | undefined> {
  return Object.fromEntries(TOOLS.map((tool) => [tool, manifest.devDependencies[tool]]));
}

function packageJson(): string {
  const folder = basename(process.cwd()).toLowerCase();
  const content = {
    name: folder.match(/[a-z\d]+/g)?.join('-') ?? 'study',
    private: true,
    type: 'module',
    scripts: { start: 'recloom run pipeline.ts', test: 'tsc && jest' },
    // recloom is not on the npm registry.
    dependencies: { recloom: `file:${packagePath()}` },
    devDependencies: toolVersions(),
  };
  return `${JSON.stringify(content, null, 2)}\n`;
}

function template(name: string): string {
  return readFileSync(packagePath('templates', 'project', `${name}.template`), 'utf8');
}

export function projectFiles(study: Study): Record<string, string> {
  return {
    'pipeline.ts': pipelineFile(study),
    'pipeline.test.ts': testFile(study),
    'package.json': packageJson(),
    'tsconfig.json': template('tsconfig.json'),
    'jest.config.mjs': template('jest.config.mjs'),
    '.gitignore': template('gitignore'),
  };
}

function declaredPackages(): string[] {
  try {
    const theirs = JSON.parse(readFileSync('package.json', 'utf8')) as Record<string, object | undefined>;
    return Object.keys({ ...theirs.dependencies, ...theirs.devDependencies });
  } catch {
    // npm will report the broken package.json itself.
    return [];
  }
}

/** For a project with a package.json of its own: the commands that add what it lacks, and run it. */
export function stepsInOwnProject(): string[] {
  const declared = declaredPackages();
  const lacking = Object.entries(toolVersions()).filter(([tool]) => !declared.includes(tool));
  const tools = lacking.map(([tool, version = 'latest']) => `${tool}@${version}`);
  const install = (...words: string[]): string => `${commandLine(['npm', 'install', ...words])} && `;
  return [
    `Next: ${declared.includes('recloom') ? '' : install(packagePath())}npx recloom run pipeline.ts`,
    `To test it: ${tools.length === 0 ? '' : install('--save-dev', ...tools)}npx tsc && npx jest`,
  ];
}
