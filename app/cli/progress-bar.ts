/** Work that ends sooner needs no bar, and one that flashed by would only be noise. */
const SHOW_AFTER_MS = 500;
const BAR_CELLS = 24;
/** Back to the start of the line, and erase it. */
const ERASE_LINE = '\r\x1b[K';

export interface Terminal {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

/** One line on a terminal that shows how far a long job has come. It writes nothing to a pipe or a file. */
export class ProgressBar {
  private readonly startedAtMs = Date.now();
  private isShown = false;

  constructor(
    private readonly label: string,
    private readonly terminal: Terminal,
  ) {}

  update(share: number): void {
    if (!this.terminal.isTTY || Date.now() - this.startedAtMs < SHOW_AFTER_MS) return;
    const cells = '#'.repeat(Math.round(share * BAR_CELLS)).padEnd(BAR_CELLS, '-');
    const line = `[${cells}] ${String(Math.floor(share * 100)).padStart(3)} % ${this.label}`;
    // A line that wraps could not be erased.
    this.terminal.write(ERASE_LINE + line.slice(0, (this.terminal.columns || 80) - 1));
    this.isShown = true;
  }

  /** Call it before printing anything else. The next update draws the bar again. */
  clear(): void {
    if (this.isShown) this.terminal.write(ERASE_LINE);
    this.isShown = false;
  }
}
