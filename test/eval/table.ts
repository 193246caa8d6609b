const cellText = (value) =>
  typeof value === 'number' && !Number.isInteger(value)
    ? String(Number(value.toFixed(2)))
    : String(value ?? '').replaceAll('|', '\\|');

/** Rows of plain objects as an aligned Markdown table, ready to paste into the docs. */
export function formatTable(title, rows) {
  if (rows.length === 0) return `### ${title}\n\nNothing to show.\n`;
  const columns = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const lines = [columns, ...rows.map((row) => columns.map((column) => cellText(row[column])))];
  const widths = columns.map((_, index) => Math.max(3, ...lines.map((cells) => cells[index].length)));
  lines.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  const table = lines.map(
    (cells) => `| ${cells.map((cell, index) => cell.padEnd(widths[index])).join(' | ')} |`,
  );
  return `### ${title}\n\n${table.join('\n')}\n`;
}
