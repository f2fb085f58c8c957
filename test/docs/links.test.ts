import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from '@jest/globals';
import { packagePath } from '../../shared/package-path.js';
import { manual, pageOf } from './pages.js';

const pages = manual();

/** As GitHub makes them. */
function anchorsOf(page) {
  const plain = (token) => token.tokens?.map(plain).join('') ?? token.text;
  const slugs = page.tokens('heading').map((heading) =>
    plain(heading)
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}

function linksOf(page) {
  const relative = page.tokens('link', 'image').filter(({ href }) => !/^[a-z]+:/.test(href));
  return relative.map((token) => {
    const [path, anchor] = token.href.split('#');
    const file = path === '' ? page.name : join(dirname(page.name), path);
    return { file, anchor, shown: `${page.placeOf(token)}: ${token.href}` };
  });
}

function brokenLinks(page) {
  function resolves({ file, anchor }) {
    const target = [page, ...pages].find(({ name }) => name === file);
    if (anchor === undefined) return existsSync(packagePath(file));
    return target !== undefined && anchorsOf(target).includes(anchor);
  }
  return linksOf(page).flatMap((link) => (resolves(link) ? [] : [link.shown]));
}

test('every link and anchor resolves', () => {
  expect(pages.flatMap(brokenLinks)).toEqual([]);
});

test('the README leads to every page', () => {
  const [readme, ...others] = pages;
  expect(linksOf(readme).map(({ file }) => file)).toEqual(expect.arrayContaining(others.map(({ name }) => name)));
});

test('the check finds a missing file, picture and anchor', () => {
  const text = [
    '# `a.b()`, c',
    '[fine](#ab-c) [fine](../README.md#limits) [file](gone.md)',
    '',
    '| In a table |\n|---|\n| [anchor](dsl.md#gone) ![picture](gone.png) |',
  ].join('\n');
  expect(brokenLinks(pageOf('docs/x.md', text))).toEqual([
    'docs/x.md:2: gone.md',
    'docs/x.md:6: dsl.md#gone',
    'docs/x.md:6: gone.png',
  ]);
});
