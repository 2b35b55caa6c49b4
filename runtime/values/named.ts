/** Arguments by name, for a late-bound call. */
export class NamedArguments<Values extends object = Readonly<Record<string, unknown>>> {
  readonly values: Values;
  declare private readonly isNamedArguments: true;

  constructor(values: Values) {
    this.values = values;
  }
}

/** Passes arguments by name, after the positional ones: `callMethod(books, 'Open', path, named({ ReadOnly: true }))`. */
export function named<Values extends object>(values: Values): NamedArguments<Values> {
  if (typeof values !== 'object' || values === null || Array.isArray(values)) {
    throw new TypeError('named takes an object whose keys are parameter names, such as named({ ReadOnly: true }).');
  }
  return new NamedArguments(values);
}
