/** What the service takes on. docs/service.md states each of these. */
export const MOST = {
  bodyBytes: 2 ** 20,
  alerts: 2000,
  addressesInAlert: 256,
  nameLength: 200,
  connections: 4096,
  agentsAtSite: 1000,
  /** Seconds for a request to arrive whole. */
  requestSeconds: 30,
  /** Seconds for which an answer is held back, below the timeouts that proxies usually have. */
  waitSeconds: 25,
  ttlSeconds: 7 * 86_400,
  launchSeconds: 120,
  logBytes: 10 * 2 ** 20,
};
