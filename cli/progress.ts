import { PARTIAL } from '../report/caveats.js';
import { counted, formatFigure, formatParams, formatSeconds } from '../report/format.js';
import { printable } from '../report/text-table.js';
import type { RunEvent } from '../runner/events.js';

const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const CLEAR_LINE = '\r\x1b[2K';

export interface Progress {
  readonly onEvent: (event: RunEvent) => void;
  readonly close: () => void;
}

type Stream = Pick<NodeJS.WriteStream, 'write' | 'isTTY' | 'columns'>;

/** `partial` is the searches in which a trial has failed. */
function trialLine(trial: Extract<RunEvent, { event: 'trialFinished' }>, partial: ReadonlySet<string>): string {
  const { stage, done, total, best, secondsLeft, status } = trial;
  return [
    `${stage}: trial ${done} of ${total}${status === 'failed' ? ' failed' : ''}`,
    ...(secondsLeft === null || done === total ? [] : [`about ${formatSeconds(secondsLeft)} left`]),
    ...(best ? [`best ${best.metric} ${formatFigure(best.value)} (${formatParams(best.params)})`] : []),
    ...(best && partial.has(stage) ? [PARTIAL.label] : []),
  ].join(', ');
}

/** Prints a line for each finished stage. On a terminal, one more line below them shows the current activity. */
export function showProgress(stream: Stream = process.stderr): Progress {
  const isLive = stream.isTTY && process.env.TERM !== 'dumb';
  const partial = new Set<string>();
  let searching: string | undefined;
  let [activity, since, frame] = ['Preparing', Date.now(), 0];
  let [finished, stages] = [0, 0];

  function print(line: string): void {
    stream.write(`${isLive ? CLEAR_LINE : ''}${printable(line)}\n`);
  }

  function draw(): void {
    const count = stages === 0 ? '' : `[${Math.min(finished + 1, stages)}/${stages}] `;
    const line = `${SPINNER.charAt(frame++ % SPINNER.length)} ${count}${formatSeconds((Date.now() - since) / 1000)}  ${activity}`;
    // A line that wrapped could not be erased.
    stream.write(CLEAR_LINE + printable(line).slice(0, (stream.columns || 80) - 1));
  }

  function onEvent(event: RunEvent): void {
    if (event.event === 'started') stages = event.stages;
    if (event.event === 'warning') print(`warning: ${event.message}`);
    if (event.event === 'stageStarted') [activity, since] = [event.stage, Date.now()];
    if (event.event === 'status') {
      activity = event.message;
      if (!isLive) print(activity);
    }
    if (event.event === 'trialFinished') {
      if (event.status === 'failed') partial.add(event.stage);
      [activity, searching] = [trialLine(event, partial), event.stage];
      if (!isLive && event.status !== 'reused') print(activity);
    }
    if (event.event === 'stageFinished') {
      finished++;
      const output = event.stage === searching ? 'done' : counted(event.rows, 'row');
      if (event.status === 'ran')
        print(`${isLive ? '✓ ' : ''}${event.stage}: ${output} in ${formatSeconds(event.seconds)}`);
    }
  }

  const timer = isLive ? setInterval(draw, 100) : undefined;
  function close(): void {
    clearInterval(timer);
    if (isLive) stream.write(CLEAR_LINE);
  }
  return { onEvent, close };
}
