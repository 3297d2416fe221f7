/** In seconds. */
export const DEFAULT_TIME_LIMIT = 60;
export const DEFAULT_THREADS = 2;
export const DEFAULT_MAX_ROUTES = 500_000;
export const DEFAULT_FRONTIER_POINTS = 9;
