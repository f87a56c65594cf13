/** "allowed", or the code of the error. */
export function outcome(action) {
  try {
    action();
    return "allowed";
  } catch (error) {
    return error.code ?? error;
  }
}
