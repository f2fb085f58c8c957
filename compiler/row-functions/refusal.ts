import type { Span } from './syntax/tree.js';

/** Thrown where SQL could not give what JavaScript gives. */
export class Refusal extends Error {
  /** How to say it within a row function, if there is a way. */
  readonly fix: string | undefined;

  constructor(message: string, fix?: string) {
    super(message);
    this.fix = fix;
  }
}

export interface Placed {
  readonly message: string;
  readonly fix: string | undefined;
  readonly span: Span;
}

/** All the refusals within one piece of a function. */
export class Refusals extends Error {
  readonly all: readonly Placed[];

  constructor(all: readonly Placed[]) {
    super(all.map(({ message }) => message).join('\n'));
    this.all = all;
  }
}

/** Gives the place to a refusal that has none yet. */
export function located<Result>(span: Span, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof Refusal ? new Refusals([{ message: error.message, fix: error.fix, span }]) : error;
  }
}

/** The result of the work, or else its refusals. */
export function settled<Result>(work: () => Result): Result | Refusals {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusals) return error;
    throw error;
  }
}

/** Does every piece of work, so that one refusal does not hide the next. */
export function together<const Results extends readonly unknown[]>(work: {
  readonly [Index in keyof Results]: () => Results[Index];
}): [...Results] {
  const refused = new Map<string, Placed>();
  const results = work.map((piece) => {
    try {
      return piece();
    } catch (error) {
      if (!(error instanceof Refusals)) throw error;
      for (const placed of error.all) refused.set(`${placed.span.offset} ${placed.message}`, placed);
      return undefined;
    }
  });
  if (refused.size > 0) throw new Refusals([...refused.values()]);
  return results as [...Results];
}
