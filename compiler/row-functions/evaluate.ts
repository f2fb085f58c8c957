import { alongChains } from './chains.js';
import { unpacked } from './library/collections.js';
import { newDate } from './library/dates.js';
import { callGlobal, globalValue } from './library/globals.js';
import { callMethod, memberOf } from './library/members.js';
import { choose } from './operators/choice.js';
import { concatenate } from './operators/conversion.js';
import { and, not, or, truthy } from './operators/logic.js';
import { binary, unary } from './operators/operators.js';
import { located, Refusal, Refusals, settled, together } from './refusal.js';
import { isLogical, type Tree } from './syntax/tree.js';
import { fromArgument } from './values/argument.js';
import { joined, narrowed, type Fact } from './values/facts.js';
import { constant, describe, single, type Expression, type Value } from './values/value.js';

export interface Context {
  readonly row: Value;
  readonly argument: unknown;
  /** What the tests on the way here have proved. */
  readonly facts: readonly Fact[];
}

type Of<Kind> = Tree & { readonly kind: Kind };

const innerContexts = new WeakMap<Context, WeakMap<readonly Fact[], Context>>();

/** The same context and facts always give the same object, by which finished work is found. */
function given(context: Context, proved?: readonly Fact[]): Context {
  if (!proved?.length) return context;
  const made = innerContexts.get(context) ?? new WeakMap<readonly Fact[], Context>();
  const facts = joined(context.facts, proved);
  const inner = made.get(proved) ?? (facts === context.facts ? context : { ...context, facts });
  innerContexts.set(context, made.set(proved, inner));
  return inner;
}

function evaluateAll(trees: readonly Tree[], context: Context): Value[] {
  return together(trees.map((tree) => () => evaluate(tree, context)));
}

/** Runs what follows a test even if the test is refused, so that the refusals of both are reported. */
function afterTest<Result>(tree: Tree, context: Context, next: (test: Expression) => Result): Result {
  let test: Expression = { ...constant(true), known: undefined };
  const [, result] = together([() => (test = evaluateTest(tree, context)), () => next(test)]);
  return result;
}

/** A branch that a fixed test rules out is left alone, as in JavaScript: it may read a missing argument. */
function branch(test: Expression, context: Context, yes: (context: Context) => Value, no: typeof yes): Value {
  if (test.known) return test.known.value ? yes(context) : no(context);
  return choose(test, ...together([() => yes(given(context, test.ifTrue)), () => no(given(context, test.ifFalse))]));
}

/** `&&` and `||` give one of their operands, which need not be booleans. */
function evaluateLogical({ operator, left, right }: Of<'binary'>, context: Context): Value {
  return afterTest(left, context, (test) => {
    const second = (inner: Context): Value => evaluate(right, inner);
    const first = (inner: Context): Value => {
      const value = evaluate(left, inner);
      const isFlag = value.kind === 'expression' && value.type === 'boolean';
      return isFlag && (operator === '||' || !value.absent) ? constant(operator === '||') : value;
    };
    return operator === '&&' ? branch(test, context, second, first) : branch(test, context, first, second);
  });
}

function evaluateCall({ kind, callee, inputs }: Of<'call' | 'new'>, context: Context): Value {
  const values = (): Value[] => evaluateAll(inputs, context);
  if (kind === 'call' && callee.kind === 'member') {
    const { object, key } = callee;
    return callMethod(...together([() => evaluate(object, context), () => single(evaluate(key, context)), values]));
  }
  if (callee.kind === 'outside' && !(callee.name in globalThis)) {
    throw new Refusal(`${callee.name}() is from outside the function.`, 'Write its body out in the row function.');
  }
  const [target, passed] = together([() => evaluate(callee, context), values]);
  if (target.kind === 'global' && kind === 'call') return callGlobal(target.name, passed);
  if (target.kind === 'global' && target.name === 'Date') return newDate(passed);
  throw new Refusal(`This call of ${describe(target)} has no exact match in Spark.`);
}

function valueOf(tree: Tree, context: Context): Value {
  const of =
    (part: Tree) =>
    (inner: Context = context) =>
      evaluate(part, inner);
  switch (tree.kind) {
    case 'literal':
      return constant(tree.value);
    case 'row':
      return context.row;
    case 'argument':
      return fromArgument(context.argument);
    case 'outside':
      return globalValue(tree.name);
    case 'member':
      return memberOf(...together([of(tree.object), () => single(evaluate(tree.key, context))]));
    case 'unpacked':
      return unpacked(of(tree.operand)());
    case 'call':
    case 'new':
      return evaluateCall(tree, context);
    case 'unary':
      return tree.operator === '!'
        ? not(evaluateTest(tree.operand, context))
        : unary(tree.operator, of(tree.operand)());
    case 'binary': {
      if (tree.operator === '&&' || tree.operator === '||') return evaluateLogical(tree, context);
      const [left, right] = together([of(tree.left), of(tree.right)]);
      return binary(left, tree.operator, right);
    }
    case 'choice':
      return afterTest(tree.test, context, (test) => branch(test, context, of(tree.yes), of(tree.no)));
    case 'template':
      return concatenate(evaluateAll(tree.items, context).map(single));
    case 'array':
      return { kind: 'array', items: evaluateAll(tree.items, context) };
    case 'object': {
      const fields = together(
        tree.fields.map(
          ([name, field]) =>
            () =>
              [name, of(field)()] as const,
        ),
      );
      return { kind: 'object', fields: new Map(fields) };
    }
    case 'unsupported':
      throw new Refusal(`${tree.what} cannot be turned into SQL.`, tree.fix);
  }
}

/** Where only truthiness counts, the operands of `&&`, `||` and `?:` may differ in type. */
function testOf(tree: Tree, context: Context): Expression {
  const of = (part: Tree) => (inner: Context) => evaluateTest(part, inner);
  return located(tree.span, () => {
    if (tree.kind === 'choice') {
      return afterTest(tree.test, context, (test) => single(branch(test, context, of(tree.yes), of(tree.no))));
    }
    if (!isLogical(tree)) return truthy(evaluate(tree, context));
    const both = tree.operator === '&&';
    return afterTest(tree.left, context, (left) => {
      if (left.known && left.known.value !== both) return left;
      return (both ? and : or)(left, evaluateTest(tree.right, given(context, both ? left.ifTrue : left.ifFalse)));
    });
  });
}

/** The left operand in `a + b + c` or `a || b || c`, and the last branch in `a ? b : c ? d : e`. */
function nextInChain(tree: Tree, context: Context): [Tree, Context] | undefined {
  if (tree.kind === 'binary') {
    const { left, operator } = tree;
    const continues = left.kind === 'binary' && (left.operator === operator || !(isLogical(tree) || isLogical(left)));
    return continues ? [left, context] : undefined;
  }
  if (tree.kind !== 'choice' || tree.no.kind !== 'choice') return undefined;
  const test = settled(() => evaluateTest(tree.test, context));
  if (test instanceof Refusals) return [tree.no, context];
  if (test.known) return test.known.value ? undefined : [tree.no, context];
  return [tree.no, given(context, test.ifFalse)];
}

export const evaluate: (tree: Tree, context: Context) => Value = alongChains(
  (tree, context) => located(tree.span, () => narrowed(valueOf(tree, context), context.facts)),
  nextInChain,
);

export const evaluateTest: (tree: Tree, context: Context) => Expression = alongChains(testOf, (tree, context) =>
  tree.kind === 'choice' || isLogical(tree) ? nextInChain(tree, context) : undefined,
);
