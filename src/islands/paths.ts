/** The logical folder of the scripts that Darkroom supplies for islands. */
export const ISLANDS_FOLDER = "/~islands";

/** The logical path of the script that mounts the islands of a page. */
export const LOADER_PATH = `${ISLANDS_FOLDER}/loader.js`;
