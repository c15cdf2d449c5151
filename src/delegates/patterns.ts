/** Fragments for the patterns of a delegate's rules; use their `source`. */
export const patterns: {
  /** A path in quotes, with the groups `quote` and `path`. */
  readonly quotedPath: RegExp;
  /**
   * A URL that ends in `?asset-path` or `?asset-content`, in quotes or not,
   * with the groups `quote`, `quoted`, `path`, `entity` and `format`.
   */
  readonly reference: RegExp;
} = Object.freeze({
  quotedPath: /(?<quote>['"])(?<path>(?:(?!\k<quote>).)*)\k<quote>/,
  reference:
    /(?<quote>['"]?)(?<quoted>(?<path>(?<=['"])[^'"?\n]+|(?<![^\s'"?()<>=])[^\s'"?()<>=]+)\?asset-(?<entity>path|content)(?:=(?<format>\w*))?(?:#[^\s'"()<>]*)?)\k<quote>/,
});
