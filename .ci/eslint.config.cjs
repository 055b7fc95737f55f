const js = require("@eslint/js");
const globals = require("globals");

module.exports = [
  { ignores: ["target/"] },
  js.configs.recommended,
  { files: ["cli/**/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  { files: ["languages/**/*.js"], languageOptions: { sourceType: "script", globals: globals.node } },
  { files: ["**/*.cjs"], languageOptions: { globals: globals.node } },
];
