/** One line of the benchmark's table. */
export interface Row {
  readonly work: string;
  readonly measured: string;
  readonly baseline: string;
  readonly ratio?: number;
  readonly goal: string;
  /** Undefined where the figure is only reported. */
  readonly met: boolean | undefined;
}
