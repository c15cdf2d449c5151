/** Lets `request` wait for as long as it takes, if `server` is Bun's. */
export function liftTimeout(server: unknown, request: Request): void {
  const { timeout } = Object(server);
  if (typeof timeout === "function") timeout.call(server, request, 0);
}
