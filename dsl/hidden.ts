/**
 * The keys of what the builders hand to each other and to the compiler. The package exports none of them, so no user's
 * code can come to depend on what lies behind one. They are registered, so that two copies of the package agree.
 */

export const NODE = Symbol.for('recloom.node');
export const REPORT_ENTRY = Symbol.for('recloom.reportEntry');
export const PREPARATIONS = Symbol.for('recloom.preparations');
export const RECIPE = Symbol.for('recloom.recipe');
export const CUT = Symbol.for('recloom.cut');
export const PREPROCESSING = Symbol.for('recloom.preprocessing');
export const DEALT = Symbol.for('recloom.dealt');
export const ROUNDS = Symbol.for('recloom.rounds');
export const MARKED = Symbol.for('recloom.marked');
export const REGRESSOR = Symbol.for('recloom.regressor');
export const COLUMN = Symbol.for('recloom.column');
export const DECLARED_AT = Symbol.for('recloom.declaredAt');

/** For a member that only carries type arguments, mostly to the report's type. It has no value. */
export declare const TYPES: unique symbol;
