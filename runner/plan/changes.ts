/** How a step differs from what it was in an earlier run. */
import type { Declared, Definitions, Value } from './definitions.js';
import { describeChange, describeFiles, isSameContent } from './describe.js';

export interface Reason {
  /** Stable. */
  readonly code: string;
  readonly message: string;
}

const isScalar = (value: Value): boolean => value === null || typeof value !== 'object';
const camelCase = (name: string): string => name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
// A searched parameter is shown under its bare name, as in the pipeline.
const below = (path: string, name: string): string =>
  ['', 'strategy.space'].includes(path) ? name : `${path}.${name}`;
const changed = (message: string): Reason[] => [{ code: 'definition-changed', message }];

function brief(value: Value): unknown {
  if (value === null || typeof value !== 'object') return value;
  if (Array.isArray(value)) return value.every(isScalar) ? value : value.length;
  return 'step' in value ? value.step : 'kind' in value ? value.kind : value.entries.map(([name]) => name);
}

export class Changes {
  private readonly known = new Map<string, Reason[]>();

  constructor(
    private readonly before: Definitions,
    private readonly after: Definitions,
  ) {}

  /** Steps are followed by their places in the graph, so a parent that was only renamed is no change. */
  of(name: string, earlierName = name): Reason[] {
    const pair = JSON.stringify([name, earlierName]);
    const reasons = this.known.get(pair) ?? this.betweenSteps(earlierName, name);
    const distinct = [...new Map(reasons.map((reason) => [reason.message, reason])).values()];
    this.known.set(pair, distinct);
    return distinct;
  }

  private betweenSteps(earlierName: string, name: string): Reason[] {
    const then = this.before.steps.find((step) => step.name === earlierName);
    const now = this.after.steps.find((step) => step.name === name);
    if (!then || !now || then.is.kind !== now.is.kind) return [{ code: 'new', message: 'it is new' }];
    const own = this.betweenDeclared('', then.is, now.is);
    if (isSameContent(then.reads, now.reads)) return own.filter(({ message }) => !/^(source\.)?path: /.test(message));
    if (own.length > 0) return own;
    return describeFiles(then.reads, now.reads).map((message) => ({ code: 'file-changed', message }));
  }

  private betweenDeclared(path: string, then: Declared, now: Declared): Reason[] {
    const version = `this version of recloom works out ${now.kind} differently`;
    return [
      ...(then.version === now.version ? [] : [{ code: 'version-changed', message: version }]),
      // Skip a field that only one side has: another version added it, and it is at its default.
      ...Object.entries(now.fields).flatMap(([name, value]) => {
        const earlier = then.fields[name];
        return earlier === undefined ? [] : this.between(below(path, camelCase(name)), earlier, value);
      }),
    ];
  }

  private betweenParents(earlierName: string, name: string): Reason[] {
    const reasons = this.of(name, earlierName);
    if (reasons.length === 0) return [];
    const isStage = this.after.steps.some((step) => step.name === name && step.isStage);
    if (isStage || reasons[0]?.code === 'new') return [{ code: 'parent-changed', message: name }];
    // A view has no line of its own in a plan.
    return reasons.map(({ code, message }) => ({
      code,
      message: code === 'parent-changed' || message.startsWith('in ') ? message : `in ${name}, ${message}`,
    }));
  }

  private betweenEntries(path: string, then: Map<string, Value>, now: Map<string, Value>): Reason[] {
    const reasons = [...new Set([...now.keys(), ...then.keys()])].flatMap((name) => {
      const [a, b] = [then.get(name), now.get(name)];
      if (a !== undefined && b !== undefined) return this.between(below(path, name), a, b);
      return changed(`${below(path, name)} was ${a === undefined ? 'added' : 'removed'}`);
    });
    const isReordered = then.size === now.size && [...then.keys()].join() !== [...now.keys()].join();
    return reasons.length === 0 && isReordered ? changed(`the order of ${path} has changed`) : reasons;
  }

  private between(path: string, then: Value, now: Value): Reason[] {
    if (Array.isArray(then) && Array.isArray(now) && then.length === now.length && !now.every(isScalar)) {
      return now.flatMap((entry, index) => this.between(path, then[index] ?? null, entry));
    }
    if (then && now && typeof then === 'object' && typeof now === 'object') {
      if ('step' in then && 'step' in now) return this.betweenParents(then.step, now.step);
      if ('kind' in then && 'kind' in now && then.kind === now.kind) return this.betweenDeclared(path, then, now);
      if (!Array.isArray(then) && !Array.isArray(now) && 'entries' in then && 'entries' in now) {
        return this.betweenEntries(path, new Map(then.entries), new Map(now.entries));
      }
    }
    return JSON.stringify(then) === JSON.stringify(now) ? [] : changed(describeChange(path, brief(then), brief(now)));
  }
}
