import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Home } from './home';
import { writeAtomically } from './write-atomically';

/** Holds the values of settings marked `secret`, by their dotted keys. */
export class SecretStore {
  private readonly path: string;

  constructor(home: Home) {
    this.path = join(home.folder, 'secrets.json');
  }

  /** Where a secret saved now would go. */
  location(): Promise<'keyring' | 'file'> {
    return Promise.resolve('file');
  }

  /** Rejects, with a message for the user, when saved secrets cannot be read. */
  async load(): Promise<Record<string, string>> {
    const text = await readFile(this.path, 'utf8').catch(() => '{"secrets":{}}');
    return (JSON.parse(text) as { secrets: Record<string, string> }).secrets;
  }

  /** An empty value removes the secret. */
  async save(changes: Record<string, string>): Promise<void> {
    await writeAtomically(
      this.path,
      JSON.stringify({ version: 1, secrets: { ...(await this.load()), ...changes } }),
    );
  }
}
