import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { noFloatingWork } from './scripts/lint/no-floating-work.js';
import { noImportCycle } from './scripts/lint/no-import-cycle.js';

/** The folders of `src`, from the top. Each may import only from those after it. */
const LAYERS = [
  'cli',
  'console',
  'drill',
  'replay',
  'ned',
  'controller',
  'lab',
  'vts',
  'http',
  'ssh',
  'auth',
  'netconf',
  'simulator',
  'device',
  'store',
  'data',
  'yang',
  'xpath',
  'xml',
  'common',
];
/** The engine knows no VTS name: only these may import from `vts`. */
const KNOWS_VTS = ['cli', 'console', 'drill', 'ned', 'lab', 'vts'];

const layering = LAYERS.map((layer, index) => {
  const patterns = LAYERS.filter((other, at) =>
    other === 'vts' ? !KNOWS_VTS.includes(layer) : at < index,
  ).map((other) => ({ regex: `^(\\.\\./)+${other}/`, message: `${layer} must not depend on ${other}.` }));
  return { files: [`src/${layer}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

export default defineConfig(
  { ignores: ['dist', 'dist-test', 'dist-bundle', 'coverage'] },
  { languageOptions: { globals: globals.node } },
  js.configs.recommended,
  { rules: { curly: ['error', 'multi-line'] } },
  { files: ['test/**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { 'no-floating-work': noFloatingWork, 'no-import-cycle': noImportCycle } } },
    rules: {
      'local/no-floating-work': 'error',
      'local/no-import-cycle': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': 'off',
      '@typescript-eslint/no-meaningless-void-operator': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', varsIgnorePattern: '^_' }],
      '@typescript-eslint/restrict-template-expressions': [
        'error',
        { allowNumber: true, allowNullish: true },
      ],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  ...layering,
);
