import fc from 'fast-check';

export const ARGUMENT = {
  min: 2,
  since: new Date(0),
  countries: ['SE', 'a', null],
  numbers: [0, 1.5, NaN, 2, 3, 4, 5, 6, 7, 8, 9, 10, -1],
  weights: { a: 0.5, SE: 2, null: -0 },
};

const columns = (names) => names.split(' ').map((name) => `row.${name}`);

/** `#x` stands for any expression of sort x. A capital sort may be null or undefined. */
const GRAMMAR = {
  n: {
    leaves: [
      ...columns('plays skips weight score ratio plays weight ratio'),
      ...['0', '(-0)', '1', '2', '(-3)', '0.5', '1e308', 'NaN', 'Infinity', '2147483647', 'arg.min'],
    ],
    forms: [
      ...['+', '-', '*', '/', '%'].flatMap((operator) => [`(#n ${operator} #n)`, `(#N ${operator} #N)`]),
      ...['abs', 'sign', 'floor', 'ceil', 'round', 'trunc', 'sqrt'].map((name) => `Math.${name}(#n)`),
      ...['Math.min(#n, #N)', 'Math.max(#N, #n)', 'Math.max(#n, 0)', 'Math.min(#n, #n, #n)', '(-#N)', '(+#B)'],
      ...['(#N ?? #n)', '(#N || #n)', '(#n && #n)', '(#c ? #n : #n)', 'Number(#L)', '(#d - #d)', '#d.getTime()'],
      ...['#s.length', '#s.indexOf(#s)', "#s.split('|').length", '(row.age === null ? #n : row.age)'],
      ...['(row.score !== 0 ? #n / row.score : 0)', '(row.ratio > 0 ? Math.sqrt(row.ratio) : #n % row.ratio)'],
      ...['(row.weight < 0 ? #n : #n / row.weight)', '(row.rate ? #n % row.rate : #n)'],
      ...['FullYear', 'Month', 'Date', 'Day', 'Hours', 'Minutes', 'Seconds', 'Milliseconds'].map(
        (field) => `row.time.getUTC${field}()`,
      ),
    ],
  },
  N: {
    leaves: [...columns('age rating rate tags.a plays weight'), 'row.country?.length', 'row.left?.getUTCDay()'],
    forms: ['#n', '#n', '#n', '(#c ? #n : null)', 'row.tags[#s]', 'arg.weights[#S]', '#S?.indexOf(#s)', '(#N && #n)'],
  },
  s: {
    leaves: [...columns('name title name code'), "''", "'a'", "'SE'", "'\\uff5e'", "'😀'", "'%'"],
    forms: [
      ...['(#s + #S)', '`${#S}-${#L}`', '`${row.age}${#B}`', '(#S ?? #s)', '(#S || #s)', '(#c ? #s : #s)'],
      ...['trim', 'trimStart', 'trimEnd', 'toLowerCase', 'toUpperCase'].map((name) => `#s.${name}()`),
      ...["#s.replaceAll('.', '\\\\')", "#s.split('.')[0]", 'String(Math.floor(row.plays / 7))', '#d.toISOString()'],
      ...['row.code.slice(#i)', 'row.code.slice(#i, #i)', 'row.code.substring(#i, #i)', 'row.code.charAt(#i)'],
    ],
  },
  S: {
    leaves: [...columns('country country name notes?.a'), 'row.code[1]'],
    forms: ['#s', '#S?.trim()', '#S?.toUpperCase().trimEnd()', "#S?.split('|').at(#i)", 'row.code.at(#i)'],
  },
  i: { leaves: ['0', '1', '2', '4', '-1', '-2', '-9'], forms: [] },
  l: {
    leaves: ['row.bytes', 'row.bytes', '2n', '(-3n)', '(row.id % 1000n)'],
    forms: [
      ...['(#l + #l)', '(#l - #l)', '(#l * #l)', '(#l / 2n)', '(-#l)', '(row.parent ?? #l)', 'BigInt(#b)'],
      ...['(row.bytes ? #l / row.bytes : 0n)', '(row.bytes === 0n ? 1n : #l % row.bytes)'],
    ],
  },
  L: { leaves: ['row.parent', 'row.id'], forms: ['#l', '(#c ? #l : null)'] },
  d: {
    leaves: ['row.time', 'row.joined', 'arg.since', "new Date('2024-02-29')"],
    forms: ['(row.left ?? #d)', '(#c ? #d : #d)', 'new Date(row.plays * 1000)'],
  },
  b: {
    leaves: ['row.liked', 'row.liked', '(row.plays > 1)', '(row.age != null)', 'true', 'false'],
    forms: [
      ...['<', '<=', '>', '>='].flatMap((operator) =>
        ['#n _ #n', '#N _ #N', '#s _ #s', '#d _ #d', '#L _ #L'].map((form) => `(${form.replace('_', operator)})`),
      ),
      ...['===', '!==', '==', '!='].flatMap((operator) =>
        ['#N _ #N', '#S _ #S', '#B _ #B', '#N _ null', '#S _ undefined'].map((f) => `(${f.replace('_', operator)})`),
      ),
      ...['(#L === #L)', '(#L > row.age)', '(row.left > #d)', '(!#c)', '(!#c)', '(#b && #b)', '(#b || #b)'],
      ...['(#c ? #b : #b)', '(#B ?? #b)', '#s.includes(#s)', '#s.startsWith(#s)', '#s.endsWith(#s)', 'Boolean(#c)'],
      ...['Number.isNaN(#N)', 'Number.isFinite(#N)', 'Number.isInteger(#N)', 'isNaN(#N)', 'isFinite(#N)'],
      ...['arg.countries.includes(#S)', 'arg.numbers.includes(#N)', '[#N, #n, 1].includes(#N)', '(#s in row.tags)'],
      ...["#s.split('|').includes(#s)", '(row.country !== null && row.country.includes(#s))'],
    ],
  },
  B: { leaves: ['row.paid', 'row.liked'], forms: ['#b', '#b', '#S?.startsWith(#s)', '(#B && #B)', '(#B || #B)'] },
  /** Anything, where only truthiness counts. */
  c: {
    leaves: columns('liked paid country rate left notes parent'),
    forms: ['#b', '#b', '#b', '#B', '#N', '#S', '#L', '(#c && #c)', '(#c || #c)', '(#c ? #c : #c)'],
  },
};

const made = new Map();

/** The text of an expression of the given sort. */
export function expression(sort, depth) {
  const key = `${sort}${depth}`;
  if (!made.has(key)) {
    const { leaves, forms } = GRAMMAR[sort];
    const fill = (form) =>
      fc
        .tuple(...form.split(/#(\w)/).map((part, index) => (index % 2 ? inner(part, depth) : fc.constant(part))))
        .map((parts) => parts.join(''));
    const isLeaf = depth === 0 || forms.length === 0;
    made.set(key, isLeaf ? fc.constantFrom(...leaves) : fc.oneof(...forms.map(fill)));
  }
  return made.get(key);
}

function inner(sort, depth) {
  return fc.oneof(expression(sort, 0), { arbitrary: expression(sort, depth - 1), weight: 2 });
}
