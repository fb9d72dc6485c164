import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  // These scripts share their names, since they are joined into one. TypeScript checks them together.
  { files: ["page/*.js"], languageOptions: { sourceType: "script" }, rules: { "no-undef": "off", "no-unused-vars": ["error", { vars: "local" }] } },
  { files: ["worker.js"], languageOptions: { sourceType: "script", globals: { ...globals.worker, wasm_bindgen: "readonly" } }, rules: { "no-unused-vars": ["error", { varsIgnorePattern: "^host$" }] } },
  // What the tests give to `evaluate` runs in the page.
  { files: ["tests/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
