/** The files of a new project. */
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { packagePath } from '../../templates/package-path.js';
import { pipelineFile } from './pipeline-file.js';
import type { Study } from './study.js';
import { testFile } from './test-file.js';

/** The project gets the versions that recloom itself is tested with. */
const TOOLS = ['@jest/globals', '@swc/core', '@swc/jest', '@types/node', 'jest', 'typescript'];

function manifest(): string {
  const own = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as {
    devDependencies: Record<string, string>;
  };
  const folder = basename(process.cwd()).toLowerCase();
  const content = {
    name: folder.match(/[a-z\d]+/g)?.join('-') ?? 'study',
    private: true,
    type: 'module',
    scripts: { start: 'recloom run pipeline.ts', test: 'tsc && jest' },
    // recloom is not on the npm registry.
    dependencies: { recloom: `file:${packagePath()}` },
    devDependencies: Object.fromEntries(TOOLS.map((tool) => [tool, own.devDependencies[tool]])),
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
    'package.json': manifest(),
    'tsconfig.json': template('tsconfig.json'),
    'jest.config.mjs': template('jest.config.mjs'),
    '.gitignore': template('gitignore'),
  };
}
