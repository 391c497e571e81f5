/** Repeats an action until the function that it gives is called. It does not keep a process alive. */
export function poll(milliseconds: number, action: () => void): () => void {
  const timer = setInterval(action, milliseconds);
  // A browser's timer is a number.
  timer.unref?.();
  return () => clearInterval(timer);
}
