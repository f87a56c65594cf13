const REMEMBERED = 4096;

/** The owner cannot tell when a child closes a socket, so it forgets the oldest. */
export class Recent<Value = true> extends Map<string, Value> {
  override set(key: string, value: Value): this {
    this.delete(key);
    if (this.size >= REMEMBERED) this.delete(this.keys().next().value ?? "");
    return super.set(key, value);
  }
}
