// What the lab's processes agree on. Every address is of a range that is reserved for documentation (RFC 5737).

/** The only address that the sender sends to. It is within the customer's prefix in network.yaml. */
export const TARGET = "203.0.113.9";
export const TARGET_PORT = 9000;
export const SERVICE = "198.51.100.1";
/** Each wire has a /31 that starts so. */
export const WIRE_RANGE = "192.0.2.";

export const FLOWS = {
  // NTP answers, at 95% of the threat in network.yaml. The rest is room for Ethernet's headers and uneven timing.
  attack: { mbps: 3.8, port: 123 },
  legitimate: { mbps: 0.8, port: 40_000 },
};
export const PACKET_BYTES = 1000;
/** In seconds. */
export const LONGEST_FLOOD = 10;

/** In seconds, and the same in every process. */
export const now = () => Number(process.hrtime.bigint()) / 1e9;
