export { type TestSpark, useSpark } from './runner/testing/use-spark.js';
