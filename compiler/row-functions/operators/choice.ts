import { Refusal } from '../refusal.js';
import { union } from '../values/bounds.js';
import { call, compare, sql } from '../values/sql.js';
import { describe, isNumber, single, typed, type Absence, type Expression, type Value } from '../values/value.js';
import { and, not, or } from './logic.js';

function eitherAbsence(a: Absence | undefined, b: Absence | undefined): Absence | undefined {
  return a && b && a !== b ? 'either' : (a ?? b);
}

/** All that holds for a value which is one of the two, except its SQL. */
export function either(
  a: Expression,
  b: Expression,
): Pick<Expression, 'kind' | 'type' | 'bounds' | 'absent' | 'entry'> {
  const shared = { kind: 'expression', absent: eitherAbsence(a.absent, b.absent), entry: a.entry ?? b.entry } as const;
  if (a.type === 'nothing') return { ...shared, type: b.type, bounds: b.bounds };
  if (b.type === 'nothing') return { ...shared, type: a.type, bounds: a.bounds };
  const bounds = union(a.bounds, b.bounds);
  if (a.type === b.type && a.entry === b.entry) return { ...shared, type: a.type, bounds };
  if (isNumber(a) && isNumber(b)) return { ...shared, type: 'double', bounds };
  throw new Refusal(`The result may be ${describe(a)} or ${describe(b)}.`, 'Give every branch the same type.');
}

export function coalesce(value: Expression, fallback: Expression): Expression {
  const shared = either({ ...value, absent: undefined }, fallback);
  if (value.type === 'nothing') return fallback;
  if (fallback.type === 'nothing') return { ...shared, ...sql(value.text, value.binds), nullWith: value.nullWith };
  const fallbacks = `${value.fallbacks ?? value.text}, ${fallback.fallbacks ?? fallback.text}`;
  return { ...shared, ...call('coalesce', fallbacks), fallbacks };
}

/** `?.` and `??` arrive as tests for null, and SQL has shorter ways to say both. */
function chooseByAbsence(test: Expression, absent: Expression, present: Expression): Expression | undefined {
  const tests = (text: string): boolean => [`${text} IS NULL`, `(${text}) IS NULL`].includes(test.text);
  if (test.text === compare(present, 'IS', 'NULL').text) return coalesce(present, absent);
  if (absent.type !== 'nothing' || !present.nullWith?.some(tests)) return undefined;
  return { ...either(absent, present), ...sql(present.text, present.binds), nullWith: present.nullWith };
}

function chooseCondition(test: Expression, yes: Expression, no: Expression): Expression | undefined {
  if (yes.type !== 'boolean' || no.type !== 'boolean' || yes.absent || no.absent) return undefined;
  if (yes.known) return yes.known.value ? or(test, no) : and(not(test), no);
  if (no.known) return no.known.value ? or(not(test), yes) : and(test, yes);
  return undefined;
}

function chooseExpression(test: Expression, yes: Expression, no: Expression): Expression {
  const shared = either(yes, no);
  if (shared.type === 'nothing') return { ...typed(yes, 'nothing'), absent: shared.absent };
  if (yes.text === no.text) return { ...shared, ...sql(yes.text, yes.binds) };
  const shorter =
    chooseByAbsence(test, yes, no) ?? chooseByAbsence(not(test), no, yes) ?? chooseCondition(test, yes, no);
  if (shorter) return shorter;
  const arms = `WHEN ${test.text} THEN ${yes.text} ${no.arms ?? `ELSE ${no.text}`}`;
  return { ...shared, ...(no.arms ? sql(`CASE ${arms} END`) : call('if', test, yes, no)), arms };
}

/** `test ? yes : no`, field by field for objects. */
export function choose(test: Expression, yes: Value, no: Value): Value {
  if (test.known) return test.known.value ? yes : no;
  if (yes.kind !== 'object' || no.kind !== 'object') return chooseExpression(test, single(yes), single(no));

  const fields = [...new Set([...yes.fields.keys(), ...no.fields.keys()])].map((name): [string, Value] => {
    const [a, b] = [yes.fields.get(name), no.fields.get(name)];
    if (!a || !b) throw new Refusal(`Only one branch has '${name}'.`, 'Give every branch the same properties.');
    return [name, choose(test, a, b)];
  });
  return { kind: 'object', fields: new Map(fields) };
}
