import { readFile } from 'node:fs/promises';
import { describeIssue } from '../shared/json.js';
import { manifest } from '../shared/manifest.js';
import { reportSchema } from './schema.js';
import type { Report } from './types.js';
import { ReportError } from './report-error.js';

const FORMAT: Report['format'] = 1;
const RUN_AGAIN = 'Run the pipeline again: what finished is kept.';

async function readJson(file: string): Promise<unknown> {
  const text = await readFile(file, 'utf8').catch((error: unknown) => {
    const { code = '' } = error as NodeJS.ErrnoException;
    const message = code === 'ENOENT' ? `There is no ${file}.` : `${file} cannot be read (${code}).`;
    throw new ReportError('report-missing', message, "Name a report.json or a run's folder on this machine.");
  });
  try {
    return JSON.parse(text);
  } catch {
    throw new ReportError('report-damaged', `${file} is damaged: it is not JSON.`, RUN_AGAIN);
  }
}

export async function readReportFile(file: string): Promise<Report> {
  const json = await readJson(file);
  const { data, error } = reportSchema.safeParse(json);
  if (data) return data;

  const { format, versions } = (json ?? {}) as { format?: unknown; versions?: { recloom?: unknown } | null };
  if (typeof format === 'number' && format > FORMAT) {
    const message = `${file} has format ${format}, and recloom ${manifest.version} reads only format ${FORMAT}.`;
    throw new ReportError('report-too-new', message, 'Update recloom.');
  }
  const fault = describeIssue(error);
  const writer = versions?.recloom;
  const isForeign = typeof writer === 'string' && writer !== manifest.version;
  const fix = isForeign ? `recloom ${writer} wrote it: if that is newer than ${manifest.version}, update.` : RUN_AGAIN;
  throw new ReportError('report-damaged', `${file} is damaged, or is no report (${fault}).`, fix);
}
