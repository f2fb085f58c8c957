/**
 * The keys of what the builders hand to each other and to the compiler. The package exports none of them, so no user's
 * code can come to depend on what lies behind one. They are registered, so that two copies of the package agree.
 */

/** Says what kind of builder a value is: see kinds.ts. */
export const KIND = Symbol.for('recloom.kind');
export const NODE = Symbol.for('recloom.node');
export const REPORT_ENTRY = Symbol.for('recloom.reportEntry');
export const PREPARATIONS = Symbol.for('recloom.preparations');
export const RECIPE = Symbol.for('recloom.recipe');
export const PARTS = Symbol.for('recloom.parts');
export const PREPROCESSING = Symbol.for('recloom.preprocessing');
export const ASSIGNMENT = Symbol.for('recloom.assignment');
export const ROUNDS = Symbol.for('recloom.rounds');
export const TABLE_SPLIT = Symbol.for('recloom.tableSplit');
export const COLUMN = Symbol.for('recloom.column');
export const DECLARED_AT = Symbol.for('recloom.declaredAt');

/** For a member that only carries type arguments, mostly to the report's type. It has no value. */
export declare const TYPES: unique symbol;
