import { compileFunction } from 'node:vm';

export const upTo = (count) => Array.from({ length: count }, (_, index) => index);

export const looped = (count, first, next) => upTo(count).reduce((value, step) => next(value, step), first);

export const joinedBy = (joint, count, term) => upTo(count).map(term).join(joint);

/** As a program that writes its own conditions would make one. */
export const rowFunction = (body) => compileFunction(`return (row) => { ${body} }`)();
