// What esbuild needs beyond the defaults to bundle Ink.
export const uiOptions = {
  banner: { js: 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);' },
  plugins: [],
};
