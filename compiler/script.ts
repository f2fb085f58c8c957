import { dirname, relative } from 'node:path';
import type { Location } from '../dsl/location.js';
import { Names, unused } from './names.js';
import { Call, Code, python, variableName } from './python-text.js';

/** A step of the job, written in Python as the variable that holds it. */
export class Step extends Code {
  constructor(
    variable: string,
    readonly name: string,
  ) {
    super(variable);
  }
}

function calleesIn(value: unknown): string[] {
  if (typeof value !== 'object' || value === null) return [];
  return [...(value instanceof Call ? [value.callee] : []), ...Object.values(value).flatMap(calleesIn)];
}

/** The blocks of `job.py`, each after those that it reads. */
export class Script {
  readonly blocks: string[] = [];
  readonly imports = new Set<string>(['main']);
  /** Optional sets of Python packages that the steps need. */
  readonly extras = new Set<string>();
  /** The files and folders that the steps read or export to. */
  readonly paths = new Set<string>();
  readonly names: Names;

  private readonly byDefinition = new Map<string, Step>();
  private readonly variables = new Set<string>();

  constructor(
    private readonly origin: Location,
    resultNames: readonly string[],
  ) {
    this.names = new Names(resultNames);
  }

  /** Adds a step under a name like `hint`, unless the very same step is there already. */
  add(hint: string, at: Location, type: string, fields: Readonly<Record<string, unknown>>, source?: string): Step {
    const definition = python(new Call(type, [], fields));
    const step = this.byDefinition.get(definition) ?? this.addNamed(this.names.claim(hint, source), at, type, fields);
    this.byDefinition.set(definition, step);
    return step;
  }

  /** Adds a step under one of the results' names. */
  addNamed(name: string, at: Location, type: string, fields: Readonly<Record<string, unknown>>): Step {
    const step = new Step(unused(variableName(name), this.variables), name);
    this.variables.add(step.text);
    const call = new Call(type, [name], { at: this.place(at), ...fields });
    for (const callee of calleesIn(call)) this.imports.add(callee);
    this.blocks.push(`${step.text} = ${python(call, step.text.length + 3)}`);
    return step;
  }

  /** Relative to the pipeline's own file, so that the job's bytes do not depend on where the project lies. */
  private place({ file, line }: Location): string {
    return `${relative(dirname(this.origin.file), file).replaceAll('\\', '/')}:${line}`;
  }
}
