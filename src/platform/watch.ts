import { builtin } from "./builtins.ts";
import { fileStatus, isAbsent } from "./files.ts";
import { mayRead } from "./permissions.ts";
import { setBackgroundTimeout } from "./timers.ts";

/**
 * Calls `onEvent` for changes directly in `folder`, with the file's name if the
 * system reports it. Calls `onFailure` if the folder exists but cannot be
 * watched. Returns a function that stops watching. Does not keep the process
 * alive: `deno serve` must end when its server does.
 */
export function watchFolder(
  folder: string,
  onEvent: (name?: string) => void,
  onFailure: () => void,
): () => void {
  if (!mayRead(folder)) {
    onFailure();
    return () => {};
  }

  const stamp = fileStatus(folder)?.stamp;
  function onError(error: unknown): void {
    // Windows reports EPERM when the folder is deleted. By now it may be back.
    const isDeleted = (error as { code?: string }).code === "EPERM" &&
      (stamp === undefined || fileStatus(folder)?.stamp !== stamp);
    if (!isDeleted && !isAbsent(error)) onFailure();
    else if (stamp !== undefined) onEvent();
  }

  try {
    const watcher = builtin("node:fs").watch(folder, (_, name) => {
      // On Deno, `unref` only holds until the next event.
      setBackgroundTimeout(() => watcher.unref(), 0);
      onEvent(name ?? undefined);
    });
    watcher.on("error", onError).unref();
    return () => watcher.close();
  } catch (error) {
    onError(error);
    return () => {};
  }
}
