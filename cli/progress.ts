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

function stageLine(
  { stage, rows, seconds }: Extract<RunEvent, { event: 'stageFinished' }>,
  hadTrials: boolean,
): string {
  return `${stage}: ${hadTrials ? 'done' : counted(rows, 'row')} in ${formatSeconds(seconds)}`;
}

/** A line for each thing done, for logs and pipes. */
function plainProgress(stream: Stream, partial: ReadonlySet<string>): Progress {
  const print = (line: string): boolean => stream.write(`${printable(line)}\n`);
  let searching: string | undefined;
  return {
    onEvent(event) {
      if (event.event === 'status') print(event.message);
      if (event.event === 'warning') print(`warning: ${event.message}`);
      if (event.event === 'trialFinished') searching = event.stage;
      if (event.event === 'trialFinished' && event.status !== 'reused') print(trialLine(event, partial));
      if (event.event === 'stageFinished' && event.status === 'ran') print(stageLine(event, event.stage === searching));
    },
    close: () => undefined,
  };
}

/** Finished stages scroll up, above one line that keeps changing. */
function liveProgress(stream: Stream, partial: ReadonlySet<string>): Progress {
  let [activity, since, frame] = ['Preparing', Date.now(), 0];
  let [finished, stages] = [0, 0];
  let searching: string | undefined;

  function draw(): void {
    const count = stages === 0 ? '' : `[${Math.min(finished + 1, stages)}/${stages}] `;
    const line = `${SPINNER.charAt(frame++ % SPINNER.length)} ${count}${formatSeconds((Date.now() - since) / 1000)}  ${activity}`;
    // A line that wrapped could not be erased.
    stream.write(CLEAR_LINE + printable(line).slice(0, (stream.columns || 80) - 1));
  }

  const timer = setInterval(draw, 100);
  return {
    onEvent(event) {
      if (event.event === 'started') stages = event.stages;
      if (event.event === 'status') activity = event.message;
      if (event.event === 'warning') stream.write(`${CLEAR_LINE}warning: ${printable(event.message)}\n`);
      if (event.event === 'stageStarted') [activity, since] = [event.stage, Date.now()];
      if (event.event === 'trialFinished') [activity, searching] = [trialLine(event, partial), event.stage];
      if (event.event === 'stageFinished') {
        finished++;
        if (event.status === 'ran')
          stream.write(`${CLEAR_LINE}✓ ${printable(stageLine(event, event.stage === searching))}\n`);
      }
    },
    close() {
      clearInterval(timer);
      stream.write(CLEAR_LINE);
    },
  };
}

export function showProgress(stream: Stream = process.stderr): Progress {
  const partial = new Set<string>();
  const { onEvent, close } = (stream.isTTY && process.env.TERM !== 'dumb' ? liveProgress : plainProgress)(
    stream,
    partial,
  );
  return {
    onEvent(event) {
      if (event.event === 'trialFinished' && event.status === 'failed') partial.add(event.stage);
      onEvent(event);
    },
    close,
  };
}
