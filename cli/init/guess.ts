import type { CsvOptions } from '../../dsl/read-options.js';
import { checkReadOptions } from '../../compiler/check-read-options.js';
import { printable, textTable } from '../../report/text-table.js';
import { UsageError } from '../exit.js';
import { describeFile } from '../inspect/description.js';
import { readOptions } from '../inspect/read-flags.js';
import { formView } from '../inspect/views.js';
import { type Feedback, guessFeedback } from './feedback.js';
import { guessRoles, type Role } from './roles.js';
import { nullableColumns, type Study, studyOf } from './study.js';

export type InitFlags = CsvOptions & Partial<Record<Role, string>> & { readonly feedback?: Feedback };

/** Guesses a study for a file, and explains each guess. */
export async function guessStudy(path: string, flags: InitFlags): Promise<{ study: Study; explanation: string[] }> {
  const { user, item, value, time, feedback: givenFeedback, ...reading } = flags;
  const options = readOptions(reading);
  const file = await describeFile(path, options);
  const [unfit] = checkReadOptions(file.format, { ...options });
  if (unfit) throw new UsageError(`${path} is read by ${file.format}(), and ${unfit.message}`);

  const roles = guessRoles(file, { user, item, value, time });
  if (givenFeedback === 'explicit' && !roles.value) {
    throw new UsageError('Explicit feedback needs a column of ratings.\nName it with --value.');
  }
  const { feedback, reason } = givenFeedback
    ? { feedback: givenFeedback, reason: 'as given' }
    : guessFeedback(roles.value?.column, file);
  const study = studyOf(path, file, options, roles, feedback);

  const guesses = textTable([
    ['user:', roles.user.column.name, roles.user.reason],
    ['item:', roles.item.column.name, roles.item.reason],
    ['value:', roles.value?.column.name ?? 'none', roles.value?.reason ?? 'each row counts 1'],
    ['time:', roles.time?.column.name ?? 'none', roles.time?.reason ?? ''],
    ['feedback:', feedback, reason],
  ]);
  const gaps = nullableColumns(study).map((name) =>
    printable(`The pipeline leaves out rows where '${name}' is empty.`),
  );
  const overruling = 'If a guess is wrong, edit pipeline.ts, or see the flags in `recloom init --help`.';
  return { study, explanation: [...formView(file), '', ...guesses, ...gaps, overruling] };
}
