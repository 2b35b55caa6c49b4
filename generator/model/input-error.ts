/** A fault in what the user gave. Its message names the cause and the cure; the command line exits with code 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
}
