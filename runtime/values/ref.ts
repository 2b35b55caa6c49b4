/** A by-reference argument. After the call, `value` is what the server left there. */
export class Ref<T> {
  value: T;
  // Keeps any object that merely has a `value`, such as a Range, from passing for a Ref.
  declare private readonly isRef: true;

  constructor(value: T) {
    this.value = value;
  }
}

/** Makes an argument for an `[out]` parameter or, given a value, for an `[in, out]` one. */
export function ref<T>(): Ref<T>;
export function ref<T>(value: T): Ref<T>;
export function ref<T>(value?: T): Ref<T | undefined> {
  return new Ref(value);
}
