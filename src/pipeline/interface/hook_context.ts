/** What every rule and step is given. */
export interface HookContext<Data = Record<string, unknown>> {
  /** The logical path of the asset. */
  readonly path: string;
  /** Scratch space, shared by the rules and steps of this asset. */
  readonly data: Partial<Data>;
  /**
   * Throws an error with the line and column of `offset`, which for a rule
   * defaults to the start of the match. `fix` says what to do about it.
   */
  error(
    message: string,
    details?: { offset?: number | undefined; fix?: string },
  ): never;
}

/** The fix of an error that a delegate reports without one. */
export const DEFAULT_FIX = "Its delegate gave this message, and no advice";
