/** The life of an EMR cluster and its steps. */
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { refuse } from './faults.js';

const ACTIVE = ['PENDING', 'CANCEL_PENDING', 'RUNNING'];
const TICK_MS = 40;

const newId = (kind: string) => `${kind}-${randomBytes(7).toString('hex').toUpperCase()}`;

function checkStep({ Name, HadoopJarStep: { Jar, Args } }) {
  const invalid = (message) => refuse('ValidationException', message);
  if (Name.length > 256) invalid('Member must have length less than or equal to 256');
  if ([Jar, ...Args].join('').length > 10_240) invalid('Size of step parameter length exceeded the maximum allowed.');
  if (/[^\P{Cc}\t\r\n]/u.test(Args.join(''))) invalid('Member must satisfy regular expression pattern');
}

export class EmrCluster {
  readonly Id = newId('j');
  readonly created = Date.now();
  readonly steps = [];
  Status = { State: 'STARTING', StateChangeReason: {} };
  readonly life: Promise<void>;

  constructor(
    readonly request,
    private readonly cloud,
  ) {
    this.add(request.Steps ?? []);
    this.life = this.live();
  }

  get hasEnded() {
    return this.Status.State.startsWith('TERMINAT');
  }

  add(configs) {
    configs.forEach(checkStep);
    if (this.hasEnded)
      refuse('ValidationException', 'A job flow that is shutting down, terminated, or finished may not be modified.');
    if (this.active().length + configs.length > 256) {
      refuse(
        'ValidationException',
        "Maximum number of active steps(State = 'Running', 'Pending' or 'Cancel_Pending') for cluster exceeded.",
      );
    }
    const steps = configs.map((config) => ({
      ...config,
      Id: newId('s'),
      Status: { State: 'PENDING' },
      stop: new AbortController(),
    }));
    this.steps.push(...steps);
    return steps.map(({ Id }) => Id);
  }

  cancel(step) {
    if (!ACTIVE.includes(step.Status.State)) return false;
    step.Status.State = step.Status.State === 'PENDING' ? 'CANCELLED' : 'CANCEL_PENDING';
    step.stop.abort();
    return true;
  }

  terminate(Code: string, Message: string) {
    if (this.hasEnded) return;
    this.Status = { State: 'TERMINATING', StateChangeReason: { Code, Message } };
    for (const step of this.steps) this.cancel(step);
  }

  private active() {
    return this.steps.filter(({ Status }) => ACTIVE.includes(Status.State));
  }

  private async live() {
    await this.start();
    while (!this.hasEnded) {
      // A step without arguments is somebody else's, and only takes up room.
      const step = this.active().find(({ HadoopJarStep }) => HadoopJarStep.Args.length > 0);
      this.Status.State = step ? 'RUNNING' : 'WAITING';
      if (step) await this.run(step);
      else if (this.request.Instances.KeepJobFlowAliveWhenNoSteps) await sleep(TICK_MS);
      else this.terminate('ALL_STEPS_COMPLETED', 'Steps completed');
    }
    await sleep(TICK_MS);
    const isClean = ['USER_REQUEST', 'ALL_STEPS_COMPLETED'].includes(this.Status.StateChangeReason.Code);
    this.Status.State = isClean ? 'TERMINATED' : 'TERMINATED_WITH_ERRORS';
  }

  private async start() {
    do await sleep(TICK_MS);
    while (this.cloud.isSlowToStart && !this.hasEnded);
    for (const { ScriptBootstrapAction } of this.request.BootstrapActions ?? []) {
      if (this.hasEnded) return;
      this.Status.State = 'BOOTSTRAPPING';
      const { failed, output } = await this.cloud.node.bootstrap(ScriptBootstrapAction.Path);
      await this.log('node/i-01/bootstrap-actions/1/stderr.gz', output);
      if (failed)
        this.terminate(
          'BOOTSTRAP_FAILURE',
          'On the master instance (i-01), bootstrap action 1 returned a non-zero return code',
        );
    }
  }

  private async run(step) {
    step.Status.State = 'RUNNING';
    const { Jar, Args } = step.HadoopJarStep;
    const [command, ...args] = Args.filter((arg) => arg !== '').map((arg) => arg.replaceAll('}}', ''));
    const isSpark = Jar === 'command-runner.jar' && command === 'spark-submit';
    const { failed, output } = isSpark
      ? await this.cloud.node.submit(args, step.stop.signal)
      : { failed: true, output: '' };
    const upload = () => this.log(`steps/${step.Id}/stderr.gz`, output);
    if (this.cloud.logsAreLate) this.cloud.lateLogs.push(upload);
    else await upload();
    if (step.stop.signal.aborted) step.Status = { State: 'CANCELLED' };
    else
      step.Status = failed ? { State: 'FAILED', FailureDetails: { Reason: 'Unknown Error.' } } : { State: 'COMPLETED' };
  }

  private async log(name: string, text: string) {
    const { LogUri } = this.request;
    if (LogUri && text) await this.cloud.store.write(`${LogUri}${this.Id}/${name}`, gzipSync(text));
  }
}
