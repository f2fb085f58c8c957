import { basename } from 'node:path';
import { literal, member, newFile } from './code.js';
import { nullableColumns, mergeRule, type Study } from './study.js';

const METHODS = {
  implicit: {
    imports: ['popularity'],
    model: { feedback: 'implicit', alpha: 5 },
    grid: { rank: [16, 64], reg: [0.03, 0.3] },
    baselines: ', popular: popularity()',
    metrics: ['ndcg@10', 'recall@100'],
  },
  explicit: {
    imports: ['biases'],
    model: { feedback: 'explicit' },
    grid: { rank: [8, 32], reg: [0.1, 0.3] },
    baselines: ', baseline: biases()',
    metrics: ['rmse', 'mae'],
  },
} as const;

function preparation(study: Study): string[] {
  const present = nullableColumns(study).map((name) => `${member('row', name)} !== null`);
  return [
    ...(present.length > 0 ? [`.filter((row) => ${present.join(' && ')})`] : []),
    `.interactions(${literal(study.roles)})`,
    `.merge(${literal(mergeRule(study))})`,
    ...(study.counts ? [".weigh('log')"] : []),
  ];
}

export function pipelineFile(study: Study): string {
  const { source, path, options, heldOut, relevantFrom } = study;
  const { imports, model, grid, baselines, metrics } = METHODS[study.feedback];
  const name = /[a-z\d][\w-]*/i.exec(basename(path))?.[0] ?? 'study';
  const reading = [literal(path), 'columns', ...(Object.keys(options).length > 0 ? [literal(options)] : [])];
  const scoring = ['split', ...(relevantFrom === undefined ? [] : [`relevantFrom: ${literal(relevantFrom)}`])];

  const file = newFile({
    recloom: ['als', source, 'evaluate', 'fit', 'gridSearch', 'pipeline', 'splitPerUser', ...imports],
  });
  file.addStatements([
    `\nexport const columns = ${literal(study.columns)} as const;`,
    `\nconst data = ${source}(${reading.join(', ')});`,
  ]);
  file.addFunction({
    docs: ['One row for each user and item, so that no pair is both trained on and held out.'],
    isExported: true,
    name: 'prepare',
    parameters: [{ name: 'table', type: 'typeof data' }],
    statements: `return ${['table', ...preparation(study)].join('\n  ')};`,
  });
  file.addStatements([
    `\nconst split = splitPerUser(prepare(data), ${literal({ validation: heldOut, test: heldOut, seed: 1 })});`,
    `\nconst search = gridSearch(als(${literal(model)}), {`,
    `  ${scoring.join(',\n  ')},\n  grid: ${literal(grid)},\n  select: ${literal(metrics[0])},\n});`,
    `\nconst test = evaluate({ als: search.best${baselines} }, { ${scoring.join(', ')}, metrics: ${literal(metrics)} });`,
    '\nconst model = fit(search.best, split);',
    `\nexport default pipeline(${literal(name)}, { search, test, model });`,
  ]);
  return file.getFullText();
}
