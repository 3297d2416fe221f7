/** What the service and a site's agent say to each other. Both routes need `Authorization: Bearer TOKEN`. */

/** How much attack traffic of one target, or of one target and vector, a site must stop. Rates are in Mbps. */
export interface SiteLimit {
  target: string;
  /** The destinations to match, as `ADDRESS/LENGTH`, less the allow list. None overlap. An empty list matches nothing. */
  prefixes: string[];
  vector?: string;
  /** On a limit without a vector: it is for traffic of none of these. */
  exceptVectors?: string[];
  /** For the site's filters of all types together. Each type that shares the limit lists it, with this same rate. */
  siteMbps: number;
  /** The part of one filter type, where types have `packets` or `stops`. */
  typeMbps?: number;
  /** The part of one filter. */
  replicaMbps: number;
  /** `replicaMbps` in the smallest packets of those attacks, where the filter has `packets`. */
  replicaPps?: number;
}

/** The reply to `GET /api/v1/sites/{node}/limits`. With `?after=N` it is held for up to 25 s while `revision` is N. */
export interface SiteLimits {
  /** Changes whenever this site's limits do. Compare it for equality only. It is a safe integer, but needs over 32 bits. */
  revision: number;
  /** Seconds for which these limits hold if the service is not heard again. Every reply starts them anew. */
  lifetime: number;
  /** Seconds between acknowledgements. A site that misses three in a row counts as lost. */
  heartbeat: number;
  filters: { filter: string; count: number; limits: SiteLimit[] }[];
}

/** What one limit's rule matched in the `seconds` since the last report. */
export interface LimitTraffic {
  target: string;
  vector?: string;
  seconds: number;
  droppedBytes: number;
  droppedPackets: number;
  /** Matched, but beyond the limit. */
  passedBytes: number;
}

/** The body of `POST /api/v1/sites/{node}/ack`, which is sent after each change and as the heartbeat. The reply is 204. */
export interface SiteAck {
  /** Tells a site's agents apart, where it has several. */
  agent?: string;
  /** Set by an agent that stands for one filter of this type, and not for the whole site. */
  filter?: string;
  /** The revision that is in force. Absent while none is. */
  revision?: number;
  /** Why the newest revision could not be applied. The site counts as lost until an acknowledgement comes without it. */
  error?: string;
  /** Limits of `revision` that the driver cannot or may not enforce. The service does not count on them. */
  skipped?: { target: string; vector?: string; reason: string }[];
  /** Absent where the driver has no counters. */
  traffic?: LimitTraffic[];
}
