import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The folders of `src`, from the top. Each may import only from those after it. */
const LAYERS = [
  'cli',
  'console',
  'drill',
  'ned',
  'controller',
  'lab',
  'http',
  'ssh',
  'vts',
  'netconf',
  'device',
  'store',
  'data',
  'yang',
  'xpath',
  'xml',
  'common',
];
/** The engine knows no VTS name: only these may import from `vts`. */
const KNOWS_VTS = ['cli', 'drill', 'ned', 'lab', 'vts'];

const layering = LAYERS.map((layer, index) => {
  const patterns = LAYERS.filter((other, at) =>
    other === 'vts' ? !KNOWS_VTS.includes(layer) : at < index,
  ).map((other) => ({ regex: `^(\\.\\./)+${other}/`, message: `${layer} must not depend on ${other}.` }));
  return { files: [`src/${layer}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

/** A `Work` that is called without `yield*` silently does nothing. */
const noFloatingWork = {
  create: (context) => ({
    ExpressionStatement(node) {
      const type = context.sourceCode.parserServices.getTypeAtLocation(node.expression);
      if (
        node.expression.type !== 'AssignmentExpression' &&
        type.getNonNullableType().getSymbol()?.name === 'Generator'
      ) {
        context.report({ node, message: 'This work is never run.' });
      }
    },
  }),
};

export default defineConfig(
  { ignores: ['dist', 'coverage'] },
  { languageOptions: { globals: globals.node } },
  js.configs.recommended,
  { rules: { curly: ['error', 'multi-line'] } },
  { files: ['test/**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { 'no-floating-work': noFloatingWork } } },
    rules: {
      'local/no-floating-work': 'error',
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
