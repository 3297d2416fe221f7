/** Relative. Keeps a bound of exactly 0.29 from being shown as 0.28 for its binary fraction. */
const LAST_DIGITS = 1e-13;
/** In hundredths of a percent. Keeps a gap of exactly 1% from being shown as 1.01%. */
const GAP_NOISE = 1e-6;
const RATE_UNITS: Record<string, number> = { bps: 1e-6, kbps: 1e-3, Mbps: 1, Gbps: 1e3, Tbps: 1e6 };

/** A number for people: grouped, with at most two decimals unless it is tiny. */
export function formatNumber(value: number): string {
  if (value !== 0 && Math.abs(value) < 1) return String(Number(value.toPrecision(3)));
  const [whole, fraction] = String(Number(value.toFixed(2))).split(".");
  return whole.replace(/\B(?=(\d{3})+$)/g, ",") + (fraction ? `.${fraction}` : "");
}

/** Rounded down, so that a bound is never shown higher than was proved. */
export function formatBound(bound: number): string {
  const scale = bound > 0 && bound < 1 ? 10 ** (2 - Math.floor(Math.log10(bound))) : 100;
  return formatNumber(Math.floor(bound * scale * (1 + LAST_DIGITS)) / scale);
}

/** A rate in the unit that suits it. It keeps every digit down to 1 kbit/s, so a shortfall is never hidden. */
export function formatRate(mbps: number): string {
  if (mbps === Infinity) return "unlimited";
  const kbps = Math.round(mbps * 1e3);
  if (kbps === 0 && mbps > 0) return `${Number((mbps * 1e6).toPrecision(3))} bps`;
  if (kbps >= 1e9 && kbps % 1e6 === 0) return `${kbps / 1e9} Tbps`;
  if (kbps >= 1e6) return `${kbps / 1e6} Gbps`;
  return kbps >= 1e3 || kbps === 0 ? `${kbps / 1e3} Mbps` : `${kbps} kbps`;
}

/** Packets a second, in the unit that suits them. */
export function formatPackets(packets: number): string {
  const [size, unit] = packets >= 1e6 ? [1e6, "Mpps"] : packets >= 1e3 ? [1e3, "kpps"] : [1, "pps"];
  return `${formatNumber(packets / size)} ${unit}`;
}

/** A rate to three decimals of a given unit. A leak is rounded `up`, and a bound `down`. */
export function formatRateIn(mbps: number, unit: string, way: "up" | "down"): string {
  const thousandths = (mbps / RATE_UNITS[unit]) * 1e3;
  const whole = way === "up" ? Math.ceil(thousandths * (1 - LAST_DIGITS)) : Math.floor(thousandths * (1 + LAST_DIGITS));
  return `${whole / 1e3} ${unit}`;
}

/** A bound on the rate `beside`, in the same unit. */
export function formatRateBound(mbps: number, beside: number): string {
  const [, unit] = formatRate(beside).split(" ");
  return mbps === beside ? formatRate(mbps) : formatRateIn(mbps, unit, "down");
}

/** Rounded up, so that a gap is never shown smaller than it is. */
export function formatGap(gap: number): string {
  return `${(Math.max(0, Math.ceil(gap * 1e4 - GAP_NOISE)) / 100).toFixed(2)}%`;
}

/** Amounts that someone will copy into a scenario, so no digit is dropped. */
export function formatResources(resources: Record<string, number>): string {
  return Object.entries(resources)
    .map(([name, amount]) => `${amount} ${name}`)
    .join(", ");
}

export function plural(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** "a, b and c", cut short after `most` items. */
export function listed(items: string[], most = 8): string {
  const shown = items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}`;
}
