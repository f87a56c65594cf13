/** The code of the error that `action` throws. */
export function codeOf(action: () => unknown) {
  try {
    action();
  } catch (error) {
    return (error as { code?: string }).code ?? (error as Error).name;
  }
  return "no error";
}
