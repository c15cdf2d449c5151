/** The logical path after which the bundles of packages are named under `dev`. */
export const PACKAGES_PATH = "/~npm/packages.js";
