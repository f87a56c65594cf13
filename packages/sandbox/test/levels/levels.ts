/** What the kernels with each older Landlock have: Linux 6.1, 6.6, 6.8 and 6.11. */
export const LEVELS = {
  2: { landlockVersion: 2, hasPortRange: false, hasPidfs: false },
  3: { landlockVersion: 3, hasPortRange: true, hasPidfs: false },
  4: { landlockVersion: 4, hasPortRange: true, hasPidfs: false },
  5: { landlockVersion: 5, hasPortRange: true, hasPidfs: true },
};

const { CAPWARD_TEST_FEATURES } = process.env;
/** The variables that put an owner in another process at this one's level. */
export const LOWERING = CAPWARD_TEST_FEATURES ? { CAPWARD_TEST_FEATURES } : {};
