import { resolve } from 'node:path';

/** A folder with audio/sounds, audio/words and models. Tests that need it are skipped without it. */
export const TEST_DATA = process.env.EARSHOT_TEST_DATA ? resolve(process.env.EARSHOT_TEST_DATA) : undefined;

export const testDataPath = (...parts) => resolve(TEST_DATA ?? '', ...parts);
