import { fileURLToPath } from "node:url";
import js from "@eslint/js";
import tseslint from "typescript-eslint";
import { noFolderCycles } from "./scripts/lint/no-folder-cycles.js";

const SOURCE = fileURLToPath(new URL("src", import.meta.url));

const forbid = (files, group, message) => ({
  files: [files],
  rules: { "no-restricted-imports": ["error", { patterns: [{ group, message }] }] },
});

export default tseslint.config(
  { ignores: ["dist", "jvm-bridge/target", "src/client/connect/generated", "test/surface"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { console: "readonly", process: "readonly", URL: "readonly" } } },
  {
    files: ["src/**/*.ts", "bench/**/*.ts", "examples/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true }],
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
    },
  },
  {
    files: ["src/**/*.ts"],
    plugins: { project: { rules: { "no-folder-cycles": noFolderCycles(SOURCE) } } },
    rules: {
      "project/no-folder-cycles": "error",
      "no-restricted-syntax": [
        "error",
        {
          selector: ":matches(Program, Program > ExportNamedDeclaration) > VariableDeclaration[kind!='const']",
          message: "A module keeps no state. Give it to an object that owns it.",
        },
      ],
    },
  },
  {
    files: ["**/*.cjs"],
    languageOptions: { sourceType: "commonjs", globals: { Buffer: "readonly" } },
    rules: { "@typescript-eslint/no-require-imports": "off" },
  },
  forbid(
    "src/engine/**",
    ["node:*", "@grpc/*", "**/client/**", "**/udf/**", "**/connectors/**"],
    "The engine does no I/O.",
  ),
  forbid(
    "src/cli/**",
    [
      "**/engine/**",
      "**/udf/**",
      "**/connectors/**",
      "**/client/**",
      "!**/client/index.js",
      "!**/client/output",
      "!**/client/output/*",
    ],
    "The command line uses the public API, and the writers of client/output.",
  ),
  forbid("src/connectors/**", ["@grpc/*", "**/client/**", "**/udf/**"], "A connector knows only the engine."),
  forbid("src/udf/**", ["@grpc/*", "**/client/**"], "A worker knows nothing of the client."),
);
