import { freeze, mint, type Token } from "./token.js";

/**
 * Evidence that `A` and `B` are one type, for generic code that cannot see it.
 *
 * @example
 * const double = <T>(value: T, is: TypeEquality<T, number>): T => is.flip().cast(is.cast(value) * 2);
 */
export interface TypeEquality<in out A, in out B> extends Token {
  readonly cast: (value: A) => B;
  readonly flip: () => TypeEquality<B, A>;
  readonly andThen: <C>(other: TypeEquality<B, C>) => TypeEquality<A, C>;
}

const { make, open } = mint<undefined>({
  label: "a type equality",
  advice: "Get one from typeEquality().",
});

// Types are erased, so one object stands for every equality.
const WITNESS: Token = make(undefined, {
  cast: freeze((value: unknown) => value),
  flip: freeze(() => WITNESS),
  andThen: freeze((other: unknown) => {
    open(other);
    return WITNESS;
  }),
});

/**
 * The only way to make a `TypeEquality`: a type equals itself.
 *
 * @example
 * const same: TypeEquality<number, number> = typeEquality();
 */
export function typeEquality<A>(): TypeEquality<A, A> {
  return WITNESS as TypeEquality<A, A>;
}
