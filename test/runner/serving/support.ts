import { expect } from '@jest/globals';

export function grouped(rows, key) {
  const groups = new Map();
  for (const row of rows) groups.set(row[key], [...(groups.get(row[key]) ?? []), row]);
  return groups;
}

export const vectorsOf = (rows, key) => new Map(rows.map((row) => [row[key], row.factors]));

export const dot = (a, b) => a.reduce((sum, value, index) => sum + value * b[index], 0);

export const cosine = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));

/** Every item with its score, best first, the lower id winning a tie. */
export function ranked(items, score) {
  const scored = [...items].map(([item, vector]) => ({ item, score: score(vector, item) }));
  return scored.sort((a, b) => b.score - a.score || (a.item < b.item ? -1 : 1));
}

/** That a list is the head of the ranking, allowing items to swap only where float32 cannot tell them apart. */
export function expectHead(list, ranking, k, column = 'item') {
  const scores = new Map(ranking.map(({ item, score }) => [item, score]));
  expect(list.map(({ rank }) => rank)).toEqual(ranking.slice(0, k).map((_, place) => place + 1));
  expect(new Set(list.map((row) => row[column])).size).toBe(list.length);
  for (const [place, row] of list.entries()) {
    expect(row.score).toBeCloseTo(ranking[place].score, 4);
    expect(scores.get(row[column])).toBeCloseTo(ranking[place].score, 4);
  }
}
