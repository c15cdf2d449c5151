// docs/reference.md lists these.
const MB = 1_000_000;

/** Limits far above real use, so that runaway input fails quickly and clearly. */
export const LIMITS = {
  /** The bytes of any one file. */
  file: 500 * MB,
  /** The bytes of a text file. */
  text: 100 * MB,
  /** The bytes that one file inlines with `?asset-content`. */
  inlined: 50 * MB,
  /** The characters of one bundle. */
  bundle: 200 * MB,
  /** The bytes of all bundles together. */
  allBundles: 1000 * MB,
  /** The modules in all bundles together, each counted for every bundle. */
  allModules: 1_000_000,
  /** The stylesheets that the imports of one expand to. */
  stylesheets: 100_000,
  /** The operators or calls in a row that Rolldown is given; more crash it. */
  chain: 3500,
  /** How deep a script that Rolldown is given nests, in the same measure. */
  depth: 3500,
  /** How deep the rules of a stylesheet nest, where it is lowered. */
  rules: 1000,
  /** How deep the elements of a template nest. */
  elements: 1000,
} as const;
