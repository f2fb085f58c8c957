export * from '../../../dist/index.js';
export * as testing from '../../../dist/testing.js';
