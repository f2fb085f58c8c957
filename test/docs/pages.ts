/** The manual's pages, taken apart. */
import { readdirSync, readFileSync } from 'node:fs';
import { marked } from 'marked';
import { packagePath } from '../../shared/package-path.js';

const FENCE = /^( *)(`{3,})(.*)\n([^]*?)^\1\2$/gm;

export function pageOf(name, text) {
  const lineAt = (index) => text.slice(0, index).split('\n').length;
  const tokens = [];
  marked.walkTokens(marked.lexer(text), (token) => void tokens.push(token));
  return {
    name,
    text,
    /** Each block has the line of its first line of code. */
    blocks: [...text.matchAll(FENCE)].map(({ 3: language, 4: code, index }) => ({
      language,
      code,
      line: lineAt(index) + 1,
    })),
    tokens: (...types) => tokens.filter(({ type }) => types.includes(type)),
    placeOf: ({ raw }) => `${name}:${lineAt(text.indexOf(raw.split('\n')[0]))}`,
  };
}

/** A page's shell lines and code spans, each with its place. */
export function commandLinesOf({ name, blocks, tokens, placeOf }) {
  const lines = blocks
    .filter(({ language }) => language === 'sh')
    .flatMap(({ code, line }) =>
      // A continued line is joined, and its break moves to the end, so that later lines keep their numbers.
      code
        .replace(/(?:.*\\\n)+.*/g, (whole) => whole.replaceAll('\\\n', '') + whole.replace(/.+/g, ''))
        .split('\n')
        .map((text, index) => [text, `${name}:${line + index}`]),
    );
  return [...lines, ...tokens('codespan').map((token) => [token.text, placeOf(token)])];
}

export function manual() {
  const pages = readdirSync(packagePath('docs'), { recursive: true }).filter((name) => name.endsWith('.md'));
  return ['README.md', 'CONTRIBUTING.md', ...pages.map((name) => `docs/${name}`)].map((name) =>
    pageOf(name, readFileSync(packagePath(name), 'utf8')),
  );
}
