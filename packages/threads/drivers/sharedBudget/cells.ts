/** The driver's word to a worker that holds a use: 0 until it is to keep it or give it back. */
export const ORDER = 1;
export const [KEEP, GIVE_BACK] = [1, 2];
/** The worker's word: 0 until it holds a use or has been refused. */
export const PROGRESS = 2;
export const [HOLDS, REFUSED] = [1, 2];
