const keysByCode = new Map<string, Set<string>>();

/** Emits a process warning. `code` names its kind. */
export function warn(code: string, message: string): void {
  process.emitWarning(message, { type: 'ClockWarning', code });
}

/**
 * Warns the first time that `key` comes up. Keys can come from customers' data, so a code goes
 * quiet after `maxKeys` of them, which limits both the memory and the log.
 */
export function warnOnce(code: string, message: string, key = code, maxKeys = 1000): void {
  const keys = keysByCode.get(code) ?? new Set();
  if (keys.has(key) || keys.size >= maxKeys) return;
  keysByCode.set(code, keys.add(key));
  warn(code, message);
}
