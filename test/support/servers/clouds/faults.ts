type Fault = 'lose-request' | 'lose-reply' | 'throttle' | 'deny';

/** The calls that a stand-in has had, and what is to befall the next ones. */
export class Faults {
  readonly calls: { name: string; request }[] = [];
  private readonly queues = new Map<string, Fault[]>();

  inject(name: string, fault: Fault, times = 1) {
    this.queues.set(name, [...(this.queues.get(name) ?? []), ...Array(times).fill(fault)]);
  }

  clear() {
    this.queues.clear();
  }

  arrive(name: string, request): Fault | undefined {
    this.calls.push({ name, request });
    return this.queues.get(name)?.shift();
  }

  requests(name: string) {
    return this.calls.filter((call) => call.name === name).map(({ request }) => request);
  }
}

export function refuse(code: string | number, message: string): never {
  throw Object.assign(new Error(message), { code, details: message });
}
