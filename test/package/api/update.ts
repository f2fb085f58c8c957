/** Writes all that the build promises to programs and scripts: into snapshot/, or the folder that is named. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../../shared/package-path.js';
import { loadVerbs } from '../../docs/verbs.js';
import { declarations } from './declarations.js';
import { visiblePart } from './visible.js';

function traitsOf({ mandatory, argChoices, defaultValue, conflictsWith = [] }) {
  return [
    ...(mandatory ? ['required'] : []),
    ...(argChoices ? [`one of ${argChoices.join(', ')}`] : []),
    ...(defaultValue === undefined ? [] : [`by default ${JSON.stringify(defaultValue)}`]),
    ...conflictsWith.map((other) => `not with ${other}`),
  ].map((trait) => `; ${trait}`);
}

/** A line for each verb, argument and flag, so that an addition changes no line. */
async function commands() {
  const lines = [...(await loadVerbs())].flatMap(([verb, { registeredArguments, options }]) => [
    verb,
    ...registeredArguments.map((argument) => {
      const name = `${argument.name()}${argument.variadic ? '...' : ''}`;
      return [`${verb} ${argument.required ? `<${name}>` : `[${name}]`}`, ...traitsOf(argument)].join('');
    }),
    ...options.map((option) => [`${verb} ${option.flags}`, ...traitsOf(option)].join('')).sort(),
  ]);
  return `${lines.join('\n')}\n`;
}

/** A line for each field, with its place. */
function schemaLines(schema, place = '#') {
  const isBranch = ([, value]) => [value].flat().some((part) => typeof part === 'object' && part !== null);
  const entries = Object.entries(schema);
  const own = entries.filter((entry) => !isBranch(entry));
  return [
    ...(own.length > 0 ? [`${place} ${JSON.stringify(Object.fromEntries(own))}\n`] : []),
    ...entries
      .filter(isBranch)
      .flatMap(([key, value]) => schemaLines(value, key === 'properties' ? place : `${place}/${key}`)),
  ];
}

const schema = JSON.parse(readFileSync(packagePath('dist/report.schema.json'), 'utf8'));

// The declarations do not tell a class that is exported from one whose type alone is.
const values = Object.keys(await import(packagePath('dist/index.js'))).sort();

const [folder = packagePath('test/package/api/snapshot')] = process.argv.slice(2);
writeFileSync(join(folder, 'declarations.txt'), visiblePart(declarations(), values));
writeFileSync(join(folder, 'values.txt'), `${values.join('\n')}\n`);
writeFileSync(join(folder, 'commands.txt'), await commands());
writeFileSync(join(folder, 'report-schema.txt'), schemaLines(schema).join(''));
