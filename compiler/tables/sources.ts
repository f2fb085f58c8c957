import { type Columns, type ColumnType, isNullable, nullable, required } from '../../dsl/columns.js';
import type { Options, TableNodeOf } from '../../dsl/nodes.js';
import { type Fault, text } from '../../dsl/rules.js';
import { checkPath } from '../check-path.js';
import { checkReadOptions } from '../check-read-options.js';
import { checkValue, shown } from '../checks.js';
import { entryType } from '../column-types.js';
import { type Context, type Relation, storedRelation } from '../context.js';
import { Call, isDate, variableName } from '../python-text.js';
import type { Step } from '../script.js';
import { checkDeclared, commonType } from './columns.js';

const READERS = { csv: 'Csv', parquet: 'Parquet', jsonLines: 'JsonLines', table: 'CatalogTable' };

function read(step: Step, columns: Columns): Relation {
  return storedRelation(step, columns, step.name.replace(/(^|_)read_/, '$1'));
}

/** The parts of a path that hold no wildcard, last first, without their extensions. */
function stemsOf(path: string): string[] {
  const stems = path.split('/').map((name) => name.replace(/\..*/, ''));
  return stems.filter((stem) => /^[^*?[{]+$/.test(stem)).reverse();
}

export function source(node: TableNodeOf<'source'>, context: Context): Relation | undefined {
  const { format, path, columns, options, at } = node;
  const faults = [
    ...(format === 'table' ? checkValue('table: the name', path, text) : checkPath(format, path)),
    ...checkReadOptions(format, options),
  ];
  // With a wrong path or option the columns are still known, so later steps can be checked.
  const name = context.reportFaults(at, faults) ? '' : path;
  if (context.reportFaults(at, checkDeclared(format, columns))) return undefined;
  if (format !== 'table') context.script.paths.add(name);
  const [stem = '', folder] = format === 'table' ? [name] : stemsOf(name);
  const reader = new Call(READERS[format], [path, columns], options);
  const step = context.for(folder, () =>
    context.script.add(variableName(`read_${stem}`), at, 'Read', { source: reader }),
  );
  return read(step, columns);
}

function typeOfValues(values: readonly unknown[]): ColumnType | undefined {
  const present = values.filter((value) => value !== null && value !== undefined);
  const [first, ...rest] = present.map(typeOfValue);
  const type = rest.reduce((a, b) => a && b && commonType(a, b), first);
  return type && (present.length < values.length ? nullable(type) : type);
}

function typeOfValue(value: unknown): ColumnType | undefined {
  if (typeof value === 'string') return 'string';
  if (typeof value === 'boolean') return 'boolean';
  if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value ? 'long' : undefined;
  if (typeof value === 'number') return Object.is(value | 0, value) ? 'int' : 'double';
  return isDate(value) && !Number.isNaN(value.getTime()) ? 'timestamp' : undefined;
}

function isMap(value: unknown): value is Options {
  return Object.prototype.toString.call(value) === '[object Object]';
}

function inferColumn(values: readonly unknown[]): ColumnType | undefined {
  const maps = values.filter(isMap);
  if (maps.length === 0) return typeOfValues(values);
  const entry = typeOfValues(maps.flatMap((map) => Object.values(map)));
  return entry && (`map<${entry}>${maps.length < values.length ? '?' : ''}` as ColumnType);
}

function fits(value: unknown, type: ColumnType): boolean {
  if (value === null || value === undefined) return isNullable(type);
  const entry = entryType(type);
  if (entry) return isMap(value) && Object.values(value).every((each) => fits(each, entry));
  const own = typeOfValue(value);
  return own === required(type) || (own === 'int' && required(type) === 'double');
}

/** A row that lacks a column such as `constructor` must not inherit it. */
function cell(row: Options, name: string): unknown {
  return Object.hasOwn(row, name) ? row[name] : undefined;
}

function inferColumns(rows: readonly Options[]): { columns: Columns; faults: Fault[] } {
  const names = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const inferred = names.map((name) => [name, inferColumn(rows.map((row) => cell(row, name)))] as const);
  const faults = inferred
    .filter(([, type]) => type === undefined)
    .map(([name]) => ({
      message: `rows: the values of ${shown(name)} do not show one type.`,
      fix: "Give the types as a second argument: rows([…], { name: 'string?' }).",
    }));
  return { columns: Object.fromEntries(inferred.map(([name, type]) => [name, type ?? 'string?'])), faults };
}

export function checkCells(rows: readonly Options[], columns: Columns): Fault[] {
  return Object.entries(columns).flatMap(([name, type]) => {
    const index = rows.findIndex((row) => !fits(cell(row, name), type));
    if (index < 0) return [];
    return {
      message: `rows: ${shown(name)} is ${shown(type)}, but row ${index + 1} has ${shown(cell(rows[index] ?? {}, name))}.`,
    };
  });
}

export function rows(node: TableNodeOf<'rows'>, context: Context): Relation | undefined {
  const stray = node.rows.findIndex((row) => !isMap(row));
  const message = `rows: row ${stray + 1} must be an object, not ${shown(node.rows[stray])}.`;
  if (context.reportFaults(node.at, stray < 0 ? [] : [{ message }])) return undefined;
  const { columns, faults } = node.columns ? { columns: node.columns, faults: [] } : inferColumns(node.rows);
  if (context.reportFaults(node.at, [...faults, ...checkDeclared('rows', columns)])) return undefined;
  if (context.reportFaults(node.at, checkCells(node.rows, columns))) return undefined;
  const cells = node.rows.map((row) => Object.keys(columns).map((name) => cell(row, name)));
  return read(context.script.add('rows', node.at, 'Read', { source: new Call('Rows', [columns, cells]) }), columns);
}
