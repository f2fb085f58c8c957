import { expect, test } from '@jest/globals';
import { withClassArchive } from '../../../cluster/launchers/class-archive.js';

const java = (version, mode = 'mixed mode, sharing') => `openjdk version "${version}"\nServer VM (build 1, ${mode})`;
const folder = (description, properties = {}) =>
  withClassArchive({ 'spark.driver.memory': '4096m', ...properties }, description)['spark.recloom.classArchives'];

test('each Java has a folder of its own, whatever options it picks up', () => {
  expect(folder(java('17.0.15'))).toMatch(/classes\/\w+$/);
  expect(folder(java('21.0.2'))).not.toBe(folder(java('17.0.15')));
  expect(folder(`Picked up JAVA_TOOL_OPTIONS: -Xss4m\n${java('17.0.15')}`)).toBe(folder(java('17.0.15')));
});

test.each([
  ['an old Java', java('11.0.2'), {}],
  ['a Java without an archive of its own', java('17.0.15', 'mixed mode'), {}],
  ['a debugger', java('17.0.15'), { 'spark.driver.extraJavaOptions': '-agentlib:jdwp=transport=dt_socket' }],
  ['an agent in the environment', `Picked up JAVA_TOOL_OPTIONS: -javaagent:a.jar\n${java('17.0.15')}`, {}],
  ['a very large heap', java('17.0.15'), { 'spark.driver.memory': '40960m' }],
  ["a user's own class path", java('17.0.15'), { 'spark.driver.extraClassPath': 'mine.jar' }],
])('there is none with %s', (_, description, properties) => {
  expect(folder(description, properties)).toBeUndefined();
});
