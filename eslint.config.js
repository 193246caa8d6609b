import js from '@eslint/js';
import tseslint from 'typescript-eslint';

/** What each folder of app/ may import. Imports point one way, towards the engine. */
const MAY_IMPORT = {
  engine: [],
  settings: ['engine'],
  models: ['engine', 'settings'],
  audio: ['engine', 'settings'],
  outputs: ['engine', 'settings', 'audio'],
  workshop: ['engine', 'settings', 'audio', 'models'],
  listener: ['engine', 'settings', 'audio', 'models', 'outputs', 'workshop'],
  cli: ['engine', 'settings', 'audio', 'models', 'outputs', 'workshop', 'listener'],
  desktop: ['engine', 'settings', 'audio', 'models', 'outputs', 'workshop', 'listener'],
};
const LAYERS = Object.keys(MAY_IMPORT);
const NO_ELECTRON = { regex: '^electron(-store)?(/|$)', message: 'Only app/desktop imports Electron.' };
const NO_NODE = { regex: '^node:', message: 'This code does no I/O.' };

function layerRules(layer) {
  const barred = LAYERS.filter((other) => other !== layer && !MAY_IMPORT[layer].includes(other));
  const patterns = [
    { regex: `^(\\.\\./)+(${barred.join('|')})/`, message: `app/${layer} may not import that layer.` },
    ...(layer === 'desktop' ? [] : [NO_ELECTRON]),
    ...(layer === 'engine' ? [NO_NODE] : []),
  ];
  return { files: [`app/${layer}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default tseslint.config(
  { ignores: ['dist', 'release', 'test-results'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { rules: { eqeqeq: 'error', 'no-undef': 'off' } },
  {
    files: ['{app,renderer,build}/**/*.{ts,tsx}'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  LAYERS.map(layerRules),
  {
    files: ['app/engine/**'],
    rules: {
      'no-restricted-globals': ['error', 'Date', 'performance', 'setTimeout', 'setInterval', 'fetch'],
    },
  },
  {
    files: ['renderer/**'],
    rules: { 'no-restricted-imports': ['error', { patterns: [NO_ELECTRON, NO_NODE] }] },
  },
);
