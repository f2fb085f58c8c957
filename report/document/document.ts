/** The one description of a report, which the Markdown and the page both show. */
import { caveatsAmong, type Named } from '../caveats.js';
import { formatSeconds } from '../format.js';
import type { AnyResult, WithCaveats } from '../results.js';
import { asShown } from '../shown.js';
import type { Report } from '../types.js';
import type { Block, ReportDocument, Section } from './blocks.js';
import { count, moment, table, text } from './parts.js';
import { embeddingBlocks } from './sections/embedding.js';
import { evaluationBlocks, regressionBlocks } from './sections/evaluation.js';
import { graphBlocks } from './sections/graph.js';
import { indexBlocks } from './sections/indexes.js';
import { modelBlocks } from './sections/model.js';
import { profileBlocks } from './sections/profile.js';
import { repeatBlocks } from './sections/repeat.js';
import { scalingBlocks } from './sections/scaling.js';
import { searchBlocks } from './sections/search.js';
import { stageBlocks } from './sections/stages.js';
import { describeWarning, failureOf, findingOf, isAdvice, summaryOf } from './summary/summary.js';
import { namedTrials } from './summary/trials.js';

/** In the order of the sections. */
const TITLES = {
  search: 'Search',
  regressionSearch: 'Search',
  evaluation: 'Models side by side',
  regressionEvaluation: 'Regressors side by side',
  indexes: 'Indexes',
  scaling: 'Scaling',
  profile: 'Profile',
  graph: 'Graph',
  embedding: 'Embedding',
  model: 'Recommendations',
} satisfies Record<Exclude<AnyResult['kind'], 'table' | 'export'>, string>;

function blocksOf(result: AnyResult): Block[] {
  switch (result.kind) {
    case 'search':
    case 'regressionSearch':
      return searchBlocks(result);
    case 'evaluation':
      return evaluationBlocks(result);
    case 'regressionEvaluation':
      return regressionBlocks(result);
    case 'indexes':
      return indexBlocks(result);
    case 'scaling':
      return scalingBlocks(result);
    case 'profile':
      return profileBlocks(result);
    case 'graph':
      return graphBlocks(result);
    case 'embedding':
      return embeddingBlocks(result);
    case 'model':
      return modelBlocks(result);
    case 'table':
    case 'export':
      return [];
  }
}

function caveatBlocks(name: string, result: AnyResult): Block[] {
  let named: Named = [];
  if ('trials' in result) named = namedTrials(result);
  else if ('models' in result) named = Object.entries<WithCaveats>(result.models);
  else if (result.kind === 'model' || result.kind === 'indexes') named = [[name, result]];
  return caveatsAmong(named, ({ message }) => message).map((text) => ({ kind: 'caveat', text }));
}

function resultSections(report: Report): Section[] {
  return Object.entries(TITLES).flatMap(([kind, title]) =>
    Object.entries(report.results)
      .filter(([, result]) => result.kind === kind)
      .map(([name, result]) => {
        const finding = findingOf(name, result, report);
        const opening = finding ? [text([`${finding.headline}.`, ...finding.details].join(' '))] : [];
        return {
          title,
          result: name === title.toLowerCase() ? undefined : name,
          blocks: [...opening, ...caveatBlocks(name, result), ...blocksOf(result)],
        };
      }),
  );
}

function outputBlocks({ results }: Report): Block[] {
  const rows = Object.entries(results).flatMap(([name, result]) =>
    result.kind === 'table' || result.kind === 'export'
      ? [[name, count(result.rows), result.kind === 'table' ? 'parquet' : result.format, result.path]]
      : [],
  );
  return rows.length > 0 ? [table('Tables and exports', ['result', 'rows', 'format', 'path'], rows)] : [];
}

export function describeReport(stored: Report): ReportDocument {
  const report = asShown(stored);
  const items = report.warnings.filter((warning) => !isAdvice(warning)).map(describeWarning);
  const sections: Section[] = [
    { title: 'Worth knowing', blocks: items.length > 0 ? [{ kind: 'list', items }] : [] },
    { title: 'Stages', blocks: stageBlocks(report) },
    ...resultSections(report),
    { title: 'Outputs', blocks: outputBlocks(report) },
    { title: 'Repeat this run', blocks: repeatBlocks(report) },
  ];
  return {
    pipeline: report.pipeline,
    status: report.status,
    byline: `${moment(report.started)} · ${formatSeconds(report.seconds)} · run ${report.run}`,
    failure: failureOf(report),
    finding: summaryOf(report),
    sections: sections.filter(({ blocks }) => blocks.length > 0),
  };
}
