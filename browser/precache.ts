/**
 * For each path that `addAll` may be given: its plain URL, then its versioned
 * ones.
 */
type Table = Record<string, readonly string[]>;

/**
 * Extends the `requests` of a service worker's `cache.addAll` with the
 * versioned URLs that pages actually ask for.
 */
export function completeRequests(
  table: Table,
  requests: Iterable<Request | string>,
): (Request | string)[] {
  // By URL, as `addAll` refuses one that it is given twice.
  const all = new Map<string, Request | string>();
  for (const request of requests) {
    const { origin, pathname, search } = new URL(
      (request as Request).url || request as string,
      self.location.href,
    );
    const isOwn = origin === self.location.origin;
    const [plain, ...versioned] = isOwn && table[pathname] || [pathname];
    const plainUrl = origin + plain + search;
    all.set(plainUrl, plain === pathname ? request : plainUrl);
    for (const path of versioned) all.set(origin + path, path);
  }
  return [...all.values()];
}
