/** The one description of a report, which the Markdown and the page both show. */
import { caveatsAmong, ownCaveats } from '../caveats.js';
import { formatSeconds } from '../format.js';
import { type AnyResult, kindOf } from '../kinds/registry.js';
import { asShown } from '../shown.js';
import type { Report } from '../types.js';
import type { Block, ReportDocument, Section } from './blocks.js';
import { count, moment, table, text } from './parts.js';
import { repeatBlocks } from './repeat.js';
import { stageBlocks } from './stages.js';
import { describeWarning, failureOf, findingOf, isAdvice, summaryOf } from './summary.js';

/** The finding, then each caveat in full. */
function openingBlocks(name: string, result: AnyResult, report: Report): Block[] {
  const finding = findingOf(name, result, report);
  const fits = kindOf(result).fits?.(result) ?? [[name, ownCaveats(result)]];
  return [
    ...(finding ? [text([`${finding.headline}.`, ...finding.details].join(' '))] : []),
    ...caveatsAmong(fits, ({ message }) => message).map((text): Block => ({ kind: 'caveat', text })),
  ];
}

function resultSections(report: Report): Section[] {
  return Object.entries(report.results)
    .flatMap(([name, result]) => {
      const { section } = kindOf(result);
      return section ? [{ name, result, section }] : [];
    })
    .sort((a, b) => a.section.order - b.section.order)
    .map(({ name, result, section }) => ({
      title: section.title,
      result: name === section.title.toLowerCase() ? undefined : name,
      blocks: [...openingBlocks(name, result, report), ...section.blocks(result)],
    }));
}

function outputBlocks({ results }: Report): Block[] {
  const rows = Object.entries(results).flatMap(([name, result]) => {
    const output = kindOf(result).output?.(result);
    return output ? [[name, count(output.rows), output.format, output.path]] : [];
  });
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
