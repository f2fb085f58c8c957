/** The options of a source, as flags. Commander gives them back under the options' own names. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { checkReadOptions } from '../../compiler/check-read-options.js';
import type { CsvOptions } from '../../dsl/read-options.js';
import { repeated } from '../set-params.js';

/** A flag whose value is checked by the same rule as the option in a pipeline. */
function checked(flags: string, help: string, read: (text: string) => unknown = (text) => text): Option {
  const option = new Option(flags, help);
  return option.argParser((text) => {
    const [fault] = checkReadOptions('csv', { [option.attributeName()]: read(text) });
    if (fault) throw new InvalidArgumentError(fault.fix ?? fault.message);
    return read(text);
  });
}

function readFlags(): Option[] {
  return [
    checked('--separator <text>', 'the text between fields; \\t is a tab', (text) => text.replaceAll('\\t', '\t')),
    checked('--encoding <name>', 'such as utf-8 or windows-1251'),
    new Option('--header', 'a line names the columns'),
    new Option('--no-header', 'no line does'),
    checked('--skip-lines <count>', 'how many lines stand above the table', (text) => (text ? Number(text) : text)),
    checked('--quotes <style>', 'doubled, backslash or none'),
    new Option('--totals-row', 'the last row holds totals'),
    new Option('--no-totals-row', 'it does not'),
    checked('--decimal <mark>', '. or ,'),
    checked('--date-order <order>', 'dayFirst or monthFirst'),
    checked('--numeric-time <unit>', 'seconds, milliseconds, microseconds, nanoseconds, spreadsheet or yyyymmdd'),
    new Option('--null-values <text>', 'a text that means null (repeatable)').argParser(repeated),
    new Option('--no-trim', 'keep the spaces around text'),
    checked('--on-bad-rows <action>', 'stop or skip'),
  ];
}

export function withReadFlags(command: Command): Command {
  for (const flag of readFlags()) command.addOption(flag.helpGroup('To overrule how the file is read:'));
  return command;
}

/** The options that were given. Commander sets `trim` even when its flag is absent. */
export function readOptions({ trim, ...given }: CsvOptions): CsvOptions {
  return trim === false ? { ...given, trim } : given;
}

/** The detector's advice names a pipeline's options. This turns `set skipLines: 2` into `set --skip-lines 2`. */
export function withFlagNames(advice: string): string {
  const flags = readFlags();
  return advice.replace(/(?<=\b(?:[Ss]et|false and) )(\w+)(: false|:)?/g, (words, name: string, rest?: string) => {
    const flag = flags.find((each) => each.attributeName() === name && each.negate === (rest === ': false'));
    return flag?.long ?? words;
  });
}
