const SECRET = /secret|passw(or)?d|passphrase|token(?!iz)|(access|private|account|api)[._-]?key/i;
/** These say where a secret is kept, or how it is renewed. */
const REFERENCE = /providers?(\.|$)|(file|path)$|\.secrets\.|secretKeyRef|renewal/i;
/** As in `-Dname=value`, or the query of a URL. */
const ASSIGNED_NAME = /[\w.-]+(?==\S)/g;
const PASSWORD_IN_URL = /:\/\/[^\s/:@]*:(?!\d+[/,])\S*@/;

/** Whether a Spark property looks as if it held a secret, by its own name or by one that its value sets. */
export function isSecret(name: string, value: string): boolean {
  if (value === 'true' || value === 'false') return false;
  const names = [name, ...(value.match(ASSIGNED_NAME) ?? [])];
  return names.some((each) => SECRET.test(each) && !REFERENCE.test(each)) || PASSWORD_IN_URL.test(value);
}

/** Masks a value that looks like a secret, for output that may be shared. */
export function maskSecret(name: string, value: string): string {
  return isSecret(name, value) ? '[hidden]' : value;
}

function masked(name: string, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((entry) => masked(name, entry));
  return typeof value === 'string' ? maskSecret(name, value) : value;
}

export function maskSecrets(params: Readonly<Record<string, unknown>>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(params).map(([name, value]) => [name, masked(name, value)]));
}
