/**
 * Whether one of the patterns fits the whole text. `*` is any text, and nothing else is special.
 * Only the latest star is tried again, so no pattern is slow.
 */
export function fitsAny(patterns: readonly string[], text: string): boolean {
  return patterns.some((pattern) => fits(pattern, text));
}

function fits(pattern: string, text: string): boolean {
  let next = 0;
  let afterStar = -1;
  let retryAt = 0;
  for (let at = 0; at < text.length;) {
    const sign = next < pattern.length ? pattern[next] : "";
    if (sign === "*") {
      afterStar = ++next;
      retryAt = at;
    } else if (sign === text[at]) {
      next++;
      at++;
    } else if (afterStar < 0) return false;
    else {
      next = afterStar;
      at = ++retryAt;
    }
  }
  while (next < pattern.length && pattern[next] === "*") next++;
  return next === pattern.length;
}
