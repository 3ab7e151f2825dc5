// Run from the checkout's root:
//   npm install --prefix .ci/js --no-package-lock
//   .ci/js/node_modules/.bin/eslint --config .ci/js/eslint.config.js prpp
//
// The scripts of one page are joined into one scope, without imports. So a script may use whatever
// is declared at the top level of its folder's scripts, or of the shared map's.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

import js from "@eslint/js";
import globals from "globals";

const SHARED = join("prpp", "web", "static");
const DECLARATION = /^(?:async )?(?:function\*?|class|const|let) ([\w$]+|[[{][\w$,\s]+)/gm;

const scripts = readdirSync("prpp", { recursive: true })
  .filter((name) => name.endsWith(".js"))
  .map((name) => join("prpp", name));

function namesAround(script) {
  return scripts
    .filter((other) => other !== script && [SHARED, dirname(script)].includes(dirname(other)))
    .flatMap((other) => [...readFileSync(other, "utf8").matchAll(DECLARATION)])
    .flatMap(([, names]) => names.match(/[\w$]+/g))
    .map((name) => [name, "readonly"]);
}

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, L: "readonly" } },
    rules: {
      eqeqeq: ["error", "smart"],
      "no-var": "error",
      "prefer-const": "error",
      // What stands at the top level may be used by another script.
      "no-unused-vars": ["error", { vars: "local", ignoreRestSiblings: true }],
    },
  },
  ...scripts.map((script) => ({
    files: [script.replaceAll("\\", "/")],
    languageOptions: {
      sourceType: /^export /m.test(readFileSync(script, "utf8")) ? "module" : "script",
      globals: Object.fromEntries(namesAround(script)),
    },
  })),
  // These belong to several pages, which may each have a name that another has too.
  {
    files: ["prpp/exports/templates/*.js"],
    rules: { "no-redeclare": ["error", { builtinGlobals: false }] },
  },
];
