import type { HistoryRecord } from './records';

const COLUMNS = [
  'type',
  'at',
  'durationSeconds',
  'detector',
  'name',
  'room',
  'levelDbfs',
  'peakDbfs',
  'confidence',
  'cause',
  'reason',
] as const;

function cellOf(value: string | number | undefined): string {
  if (typeof value !== 'string') return String(value ?? '');
  // A spreadsheet would run a name that starts like a formula.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function toCsv(records: HistoryRecord[]): string {
  const rowOf = (record: Partial<Record<(typeof COLUMNS)[number], string | number>>): string =>
    COLUMNS.map((column) => cellOf(record[column])).join(',');
  return `${[COLUMNS.join(','), ...records.map(rowOf)].join('\r\n')}\r\n`;
}
