/** Stands in for `import.meta.url` in the CommonJS build. */
import { pathToFileURL } from 'node:url';

const url = /* @__PURE__ */ (() => pathToFileURL(__filename).href)();

export { url as 'import.meta.url' };
