import type { OutputKind } from './output';

/** Every output that reaches beyond this computer's own screen and headphones. */
export const OUTPUT_KINDS: readonly OutputKind[] = [];
