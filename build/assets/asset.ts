/** A file that the program reads at run time, copied into dist/ as it is. */
export interface Asset {
  /** Relative to the project. */
  from: string;
  /** Relative to dist/. */
  to: string;
  /** Set for files of other people's making, so that a changed package cannot slip another in. */
  sha256?: string;
}
