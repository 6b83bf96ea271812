import js from "@eslint/js";
import globals from "globals";

/** @param {string} selector @param {string} message */
const forbid = (selector, message) => ({ selector, message });
const UNREADABLE = "layouts/modules.py and the report follow only named imports and exports.";

export default [
  { ignores: [".*/", "build/", "dist/"] },
  js.configs.recommended,
  {
    linterOptions: { reportUnusedDisableDirectives: "error" },
    rules: {
      eqeqeq: "error",
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-multi-assign": "error",
      "no-nested-ternary": "error",
      "no-return-assign": "error",
      "no-sequences": "error",
      "no-shadow": "error",
      "no-unused-expressions": "error",
      "no-var": "error",
      "one-var": ["error", "never"],
      "prefer-const": "error",
    },
  },
  {
    files: ["assets/**"],
    languageOptions: { globals: globals.browser },
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Users' text must stay text. Build nodes with element().",
        })),
      ],
      "no-restricted-syntax": [
        "error",
        forbid("ImportDefaultSpecifier, ImportNamespaceSpecifier, ImportExpression", UNREADABLE),
        forbid("ExportDefaultDeclaration, ExportAllDeclaration, ExportSpecifier", UNREADABLE),
        forbid("ExportNamedDeclaration > VariableDeclaration[kind='let']", UNREADABLE),
      ],
    },
  },
  { files: ["tests/assets/**"], languageOptions: { globals: globals.node } },
];
