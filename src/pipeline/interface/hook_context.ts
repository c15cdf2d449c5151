/** What every rule and step is given. */
export interface HookContext<Data> {
  /** The logical path of the asset. */
  readonly path: string;
  /** Scratch space, shared by the rules and steps of this asset. */
  readonly data: Partial<Data>;
  /**
   * Stops the handler and records an error at `offset`, which for a rule
   * defaults to the start of the match.
   */
  error(
    message: string,
    details?: { offset?: number | undefined; fix?: string },
  ): never;
}

/** The fix of an error that a delegate reports without one. */
export const DEFAULT_FIX = "Its delegate gave this message, and no advice";
