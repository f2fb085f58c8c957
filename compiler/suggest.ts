function editDistance(from: string, to: string): number {
  let previous = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let i = 0; i < from.length; i++) {
    const current = [i + 1];
    for (let j = 0; j < to.length; j++) {
      const replace = (previous[j] ?? 0) + (from[i] === to[j] ? 0 : 1);
      current.push(Math.min(replace, (previous[j + 1] ?? 0) + 1, (current[j] ?? 0) + 1));
    }
    previous = current;
  }
  return previous[to.length] ?? 0;
}

/** The fix for a wrong name: the nearest choice if one is near, or else all of them. */
export function suggest(wrong: string, choices: readonly string[]): string {
  const [nearest] = choices
    .map((choice) => ({ choice, distance: editDistance(wrong.toLowerCase(), choice.toLowerCase()) }))
    .sort((a, b) => a.distance - b.distance);
  if (nearest === undefined) return 'There are none to choose from.';
  if (nearest.distance <= Math.max(2, wrong.length / 3)) return `Did you mean '${nearest.choice}'?`;
  return `Choose from ${choices.map((choice) => `'${choice}'`).join(', ')}.`;
}
