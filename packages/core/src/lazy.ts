/** Computes a value on first use and keeps it. */
export function lazy<T>(compute: () => T): () => T {
  let held: { value: T } | undefined;
  return () => (held ??= { value: compute() }).value;
}

/** An object whose one member is computed when it is first read. */
export function lazyMember<Key extends string, T>(key: Key, compute: () => T): Readonly<Record<Key, T>> {
  return Object.defineProperty({}, key, { get: lazy(compute), enumerable: true }) as Record<Key, T>;
}

/** Keeps the result for each argument for as long as that argument lives. */
export function memoize<Key extends object, T>(compute: (key: Key) => T): (key: Key) => T {
  const results = new WeakMap<Key, T>();
  return (key) => {
    if (!results.has(key)) results.set(key, compute(key));
    return results.get(key) as T;
  };
}
