/** What a user's SQL depends on besides the tables interpolated into it, as far as its text shows. */
import { ENCLOSED } from './sql-holes.js';

export interface SqlReads {
  /** Paths, as in FROM parquet.`/path`. */
  readonly files: readonly string[];
  /** Names in Spark's catalog. */
  readonly tables: readonly string[];
  /** The first thing found that gives other values each time. */
  readonly volatile: string | undefined;
}

const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

const TOKEN = new RegExp(`${ENCLOSED.source}|[\\p{L}\\p{N}_]+|\\S`, 'gsu');
const FILE_FORMATS = words('parquet csv json text orc avro xml binaryfile');
const VOLATILE_CALLS = words(`
  rand randn random uniform randstr uuid shuffle aes_encrypt tablesample monotonically_increasing_id spark_partition_id
  input_file_name input_file_block_start input_file_block_length now curdate localtimestamp user version
  current_catalog current_database current_schema reflect try_reflect java_method identifier`);
/** These need no brackets. */
const VOLATILE_WORDS = words('current_date current_time current_timestamp current_user session_user');
/** Spark reads these as times wherever one is wanted. */
const RELATIVE_TIME = /^r?['"]\s*(now|today|yesterday|tomorrow)(\s+(utc|gmt|[+-]\d[\d:]*|\w+\/[\w/]+))?\s*['"]$/i;
const TIME_WORD = /^(date|timestamp|to_date|to_timestamp|year|month|day|hour|unix_|.*_(between|day)$|add_months)/i;
/** In these calls, FROM separates arguments. */
const CALLS_WITH_FROM = words('extract substring substr trim overlay');
/** Matches a word together with those before and after it. */
const ENDS_FROM =
  / (select|where|having|window|qualify|limit|offset|union|intersect|except|minus) | by$| \| >$|^lateral view /;
const NOT_A_TABLE = /^(select|with|values|from|table|view|as|null|true|false|interval|case|\d+[a-z]{0,2})$/;

const isName = (token = ''): boolean => /^[`\p{L}\p{N}_]/u.test(token) && !/^r['"]/i.test(token);
const unquoted = (name: string): string => (name.startsWith('`') ? name.slice(1, -1).replaceAll('``', '`') : name);

function tokensOf(sql: string): string[] {
  const tokens: string[] = [];
  let end = -1;
  for (const { 0: token, index } of sql.matchAll(TOKEN)) {
    // Two backticks within a quoted name stand for one.
    if (token.startsWith('`') && index === end && tokens.at(-1)?.startsWith('`'))
      tokens.push(`${tokens.pop() ?? ''}${token}`);
    else if (!/^(--|\/\*)/.test(token)) tokens.push(token);
    end = index + token.length;
  }
  return tokens;
}

/** The parts of the dotted name that starts at `start`. */
function nameAt(tokens: readonly string[], start: number): string[] {
  let end = start;
  while (tokens[end + 1] === '.' && isName(tokens[end + 2])) end += 2;
  return tokens.slice(start, end + 1).filter((token) => token !== '.');
}

/** What is known within one pair of brackets. */
interface Scope {
  /** The word before the opening bracket. */
  readonly call: string;
  clause: 'with' | 'from' | 'values' | 'other';
  /** The names that WITH has defined so far, and the one that it is defining. */
  readonly defined: string[];
  defining?: string | undefined;
}

function clauseAfter(before: string, word: string, after: string, { clause }: Scope): Scope['clause'] {
  if (word === 'with' || (word === 'values' && /^(|\(|,|from|join|all|union)$/.test(before))) return word;
  return ENDS_FROM.test(`${before} ${word} ${after}`) ? 'other' : clause;
}

/** The names that stand where a table does, but for those that a WITH has defined. */
function relationsIn(tokens: readonly string[]): string[][] {
  const lower = tokens.map((token) => token.toLowerCase());
  const outermost: Scope = { call: '', clause: 'other', defined: [] };
  const [relations, scopes]: [string[][], Scope[]] = [[], [outermost]];
  let wantsTable = false;
  for (const [index, word] of lower.entries()) {
    const [scope = outermost, before = '', after = ''] = [scopes.at(-1), lower[index - 1], lower[index + 1]];
    if (wantsTable && word === 'lateral') continue;
    if (wantsTable && isName(word) && !NOT_A_TABLE.test(word) && !/^['"]/.test(after)) {
      const name = nameAt(tokens, index);
      const isDefined = scopes.some(({ defined }) => defined.includes(name.map(unquoted).join('.')));
      if (!isDefined && tokens[index + 2 * name.length - 1] !== '(') relations.push(name);
    }
    if (scope.clause === 'with' && ['with', 'recursive', ','].includes(before)) {
      scope.defining = unquoted(tokens[index] ?? '');
      if (before === 'recursive') scope.defined.push(scope.defining);
    }

    const keyword = before === '.' ? '' : word;
    const isOperator = before === 'distinct' && ['is', 'not'].includes(lower[index - 2] ?? '');
    const startsFrom = keyword === 'from' && !isOperator && !CALLS_WITH_FROM.has(scope.call);
    const opensTable: boolean = word === '(' && wantsTable && scope.clause !== 'values';
    scope.clause = startsFrom || keyword === 'join' ? 'from' : clauseAfter(before, keyword, after, scope);
    if ('([{'.includes(word)) scopes.push({ call: before, clause: opensTable ? 'from' : 'other', defined: [] });
    if (')]}'.includes(word)) {
      scopes.pop();
      const parent = scopes.at(-1);
      // Within its own definition, a name still means the catalog's table.
      if (parent?.defining !== undefined && after !== 'as') parent.defined.push(parent.defining);
    }
    const continuesFrom = word === ',' && (scope.clause === 'from' || scope.clause === 'values');
    wantsTable = startsFrom || opensTable || continuesFrom || keyword === 'join' || keyword === 'table';
  }
  return relations;
}

/** Whether a text is ordered against something, or stands beside a time. A song may be called 'Yesterday'. */
function standsForTime(tokens: readonly string[], index: number, timeColumns: readonly string[]): boolean {
  const [before, after] = [tokens.slice(Math.max(index - 8, 0), index).reverse(), tokens.slice(index + 1, index + 6)];
  const left = before.find((token) => !/^([(),=!]|in|not)$/i.test(token)) ?? '';
  const right = after.find((token) => !/^([)=!:]|as)$/i.test(token)) ?? '';
  const isUpperBound = /^and$/i.test(left) && before.some((token) => /^between$/i.test(token));
  const isTime = TIME_WORD.test(left) || /^(date|timestamp\w*)$/i.test(right);
  return (
    isTime ||
    isUpperBound ||
    [left, right].some((token) => /^(<|>|between)$/i.test(token) || timeColumns.includes(unquoted(token)))
  );
}

function volatileIn(tokens: readonly string[], timeColumns: readonly string[]): string | undefined {
  const lower = tokens.map((token) => token.toLowerCase());
  for (const [index, token] of tokens.entries()) {
    const [word, isCall] = [unquoted(token).toLowerCase(), lower[index + 1] === '('];
    if (lower[index - 1] === '.') {
      // A function of the catalog's can be redefined.
      if (isCall && isName(token) && !/^\d/.test(token) && !/^\d/.test(tokens[index - 2] ?? ''))
        return `${tokens[index - 2] ?? ''}.${token}()`;
    } else if (
      VOLATILE_WORDS.has(token.toLowerCase()) ||
      (RELATIVE_TIME.test(token) && standsForTime(tokens, index, timeColumns))
    ) {
      return token;
    } else if (isCall && (VOLATILE_CALLS.has(word) || (word === 'unix_timestamp' && lower[index + 2] === ')'))) {
      return `${token}()`;
    }
  }
  return undefined;
}

/** `inputs` are the aliases of the interpolated tables, and `timeColumns` their columns of timestamps. */
export function readsOf(sql: string, inputs: readonly string[], timeColumns: readonly string[]): SqlReads {
  const tokens = tokensOf(sql);
  const [files, tables] = [new Set<string>(), new Set<string>()];
  for (const name of relationsIn(tokens)) {
    const [first = '', path] = name.map(unquoted);
    if (name.length === 2 && path !== undefined && FILE_FORMATS.has(first.toLowerCase())) files.add(path);
    else if (name.length > 1 || !inputs.includes(first)) tables.add(name.join('.'));
  }
  return { files: [...files], tables: [...tables], volatile: volatileIn(tokens, timeColumns) };
}
