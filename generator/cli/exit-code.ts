export const ExitCode = {
  Done: 0,
  /** Output is out of date, or a difference breaks something. */
  Differs: 1,
  BadInput: 2,
} as const;
