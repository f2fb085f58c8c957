import { caveatText } from '../../caveats.js';
import { counted } from '../../format.js';
import type { ModelResult, SampleList } from '../../results.js';
import type { Block, Table } from '../blocks.js';
import { exactly, figure, gallery, nameOf, table, text } from '../parts.js';
import { lossBlocks } from './losses.js';

function sampleTable({ user, items, history, recommended }: SampleList): Table {
  const rows = Array.from({ length: Math.max(history.length, recommended.length) }, (_, place) => {
    const [had, offered] = [history[place], recommended[place]];
    return [had ? nameOf(had) : null, ...(offered ? [nameOf(offered), figure(offered.score)] : [null, null])];
  });
  return table(`User ${user}, with ${counted(items, 'item')}`, ['history', 'recommended', 'score'], rows);
}

export function modelBlocks(model: ModelResult): Block[] {
  const { users, items, params, engine, path, samples } = model;
  const size = `The model was fitted to ${counted(users, 'user')} and ${counted(items, 'item')}.`;
  const sampled =
    ' These users run from light to heavy. Up to ten items of each history stand beside the ten best that the user does not have.';
  const setup = [
    ...Object.entries(params).map(([name, value]) => [name, exactly(value)]),
    ['fitted by', engine],
    ['saved in', path],
  ];
  return [
    text(samples.length > 0 ? size + sampled : size),
    ...gallery(samples.map(sampleTable), caveatText(model)),
    ...lossBlocks([['the model', model]]),
    table('Settings of the model', ['setting', 'value'], setup, { folded: true }),
  ];
}
