/** `a + b + c` and `a ? b : c ? d : e` nest one level a term, so recursion alone would run out of stack on long ones. */
import { counted, isStackOverflow, MAX_OPERANDS, MAX_TERMS } from '../limits.js';
import { Refusals, settled } from './refusal.js';
import { isLogical, type Span, type Tree } from './syntax/tree.js';

type Work<Context, Result> = (tree: Tree, context: Context) => Result;

function tooLong(message: string, span: Span): Refusals {
  const fix =
    'Look values up with list.includes(row.x) or object[row.x], join a table, or split it into several steps.';
  return new Refusals([{ message, fix, span }]);
}

/** TypeScript's parser recurses on branches and brackets, so only the stack says how deep they can go. */
export function withinStack<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    const message = 'The function nests too deeply: the limit is about 1,000 branches in a row, or 200 brackets.';
    throw tooLong(message, { text: '', offset: 0 });
  }
}

/**
 * `work`, done once for each tree and context. `next` gives the part of a tree that continues its chain. The chain is
 * worked from its far end, so that each call finds that part done.
 */
export function alongChains<Context extends object, Result>(
  work: Work<Context, Result>,
  next: Work<Context, readonly [Tree, Context] | undefined>,
): Work<Context, Result> {
  const outcomes = new WeakMap<Context, Map<Tree, Result | Refusals>>();

  function doneIn(context: Context): Map<Tree, Result | Refusals> {
    const done = outcomes.get(context) ?? new Map<Tree, Result | Refusals>();
    outcomes.set(context, done);
    return done;
  }

  return (tree, context) => {
    const chain: (readonly [Tree, Context])[] = [];
    const most = tree.kind === 'binary' && !isLogical(tree) ? MAX_OPERANDS : MAX_TERMS;
    let link: ReturnType<typeof next> = [tree, context];
    for (; link && !doneIn(link[1]).has(link[0]); link = next(...link)) {
      if (chain.push(link) >= most) {
        throw tooLong(`The function has more than ${counted(most)} terms in a row, which is the limit.`, tree.span);
      }
    }
    for (const [part, inner] of chain.reverse()) {
      const outcome = settled(() => work(part, inner));
      doneIn(inner).set(part, outcome);
    }
    const outcome = doneIn(context).get(tree) as Result | Refusals;
    if (outcome instanceof Refusals) throw outcome;
    return outcome;
  };
}
