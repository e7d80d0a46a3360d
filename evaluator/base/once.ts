/** Computes on the first call that returns. A call that throws, as on a cancel, leaves nothing behind. */
export function once<T>(compute: () => T): () => T {
  let result: { value: T } | undefined;
  return () => {
    result ??= { value: compute() };
    return result.value;
  };
}

/** A known value, where a function that computes it is expected. */
export const constant = <T>(value: T | undefined): (() => T) | undefined =>
  value === undefined ? undefined : () => value;
