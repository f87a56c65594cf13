/** The number of the latest child. */
export const PID = 1;
/** How many children have been started. */
export const STARTED = 2;
/** Set by the worker when it has come to a halt, and by the driver to let it go on. */
export const HALTED = 3;
export const RESUMED = 4;
