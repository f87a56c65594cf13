/** Gives a function that takes text in pieces, and calls `onLine` with each line once it is whole. */
export function lineReader(onLine: (line: string) => void): (piece: string) => void {
  let begun = "";
  return (piece) => {
    const lines = piece.split("\n");
    lines[0] = begun + lines[0];
    begun = lines.pop() ?? "";
    for (const line of lines) onLine(line);
  };
}
