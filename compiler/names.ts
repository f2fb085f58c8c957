import { variableName } from './python-text.js';

export function unused(wanted: string, taken: Pick<ReadonlySet<string>, 'has'>): string {
  let name = wanted;
  for (let count = 2; taken.has(name); count++) name = `${wanted}_${count}`;
  return name;
}

/** Prefixes the hint without repeating a word: `interactions` from `interactions_test` is `interactions_test`. */
function qualified(hint: string, qualifier: string): string {
  const words = qualifier.split('_');
  return [...words, ...hint.split('_').filter((word) => !words.includes(word))].join('_');
}

/** The names of a job's steps, which users read in reports and type after `--force`. */
export class Names {
  /** Each name that is taken, with the source of that step's rows. */
  private readonly taken: Map<string, string | undefined>;
  private purpose: string | undefined;

  constructor(results: readonly string[]) {
    this.taken = new Map(results.map((name) => [name, undefined]));
  }

  /** Notes which result or model the steps that `compile` adds are for. */
  for<T>(label: string | undefined, compile: () => T): T {
    const outer = this.purpose;
    this.purpose = label === undefined ? outer : variableName(label);
    const compiled = compile();
    this.purpose = outer;
    return compiled;
  }

  /**
   * The first step with a hint gets it as it is. A later one is told apart by its source, if that differs, or else by
   * what it is for. A number is the last resort.
   */
  claim(hint: string, source?: string): string {
    const qualifiers = [source === this.taken.get(hint) ? undefined : source, this.purpose];
    const choices = [hint, ...qualifiers.flatMap((each) => (each === undefined ? [] : qualified(hint, each)))];
    const name = choices.find((choice) => !this.taken.has(choice)) ?? unused(hint, this.taken);
    this.taken.set(name, source);
    return name;
  }
}

/** For a step that is named after its input. */
export function nameAfter(input: { readonly name: string }, suffix: string): string {
  return `${input.name.replace(/_(rows|merged)(?=_|$)/g, '')}_${suffix}`;
}
