/** The command line is wrong. The process says so and exits with 2. */
export class UsageError extends Error {}
