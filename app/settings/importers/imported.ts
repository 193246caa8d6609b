/** What another tool's configuration comes to in Earshot. */
export interface Imported {
  source: 'ringr' | 'clapper';
  detectorId: string;
  /** Values by dotted settings key. They may hold secrets. */
  changes: Record<string, unknown>;
  /** Whole sentences for the user, which never hold a secret. */
  warnings: string[];
}

export type Environment = Record<string, string | undefined>;
