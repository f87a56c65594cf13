/** After this long a name is looked up again, even if its connections are still in use. */
export const MAX_AGE_MS = 30_000;
