import type { Resources } from "../../../domain/scenario.js";
import { isExtendedResource } from "./names.js";

const GIB = 2 ** 30;
const PAGE_UNITS = ["Ki", "Mi", "Gi"];

/** What a pod asks for of one resource that its filter uses. */
export interface Request {
  /** The resource as the scenario spells it. */
  resource: string;
  /** The resource as Kubernetes spells it. */
  name: string;
  /** In the scenario's unit, rounded to what Kubernetes can give. */
  amount: number;
  quantity: string;
  /** Set for what comes only in whole units. */
  unit?: "device" | "page";
}

export interface ContainerResources {
  requests: Record<string, string>;
  /** Kubernetes wants a limit for huge pages and devices. CPU gets none, since throttling would drop packets. */
  limits: Record<string, string>;
}

export function requestsOf(uses: Resources): Request[] {
  return Object.entries(uses).flatMap(([resource, amount]) => (amount > 0 && requestOf(resource, amount)) || []);
}

/** What a container cannot ask for. `pods` needs no request, as each pod counts as one. */
export function unknownResources(uses: Resources): string[] {
  return Object.keys(uses).filter((name) => uses[name] > 0 && !/^pods$/i.test(name) && !requestOf(name, uses[name]));
}

export function containerResources(uses: Resources): ContainerResources {
  const all = requestsOf(uses);
  const quantities = (some: Request[]): Record<string, string> =>
    Object.fromEntries(some.map(({ name, quantity }) => [name, quantity]));
  const requests = quantities(all);
  // Kubernetes refuses huge pages without a request for CPU or memory, though that request may be 0.
  if (all.some(({ unit }) => unit === "page") && !requests.memory) requests.cpu ??= "0";
  return { requests, limits: quantities(all.filter(({ unit }) => unit)) };
}

function requestOf(resource: string, used: number): Request | undefined {
  const name = resource.toLowerCase();
  if (name === "cpu") {
    const millicores = roundUp(used * 1e3);
    const amount = millicores / 1e3;
    return { resource, name, amount, quantity: Number.isInteger(amount) ? String(amount) : `${millicores}m` };
  }
  if (name === "memory" || name === "ephemeral-storage") {
    // Rounded up, ten tenths of a GiB would be a few bytes too many for a server that has one.
    return { resource, name, ...size(Math.max(1, Math.floor(withoutNoise(used * GIB)))) };
  }
  const [, digits, prefix] = /^hugepages-([1-9]\d*)([kmg])i$/.exec(name) ?? [];
  if (digits) {
    const pageBytes = Number(digits) * 1024 ** ("kmg".indexOf(prefix) + 1);
    const bytes = roundUp((used * GIB) / pageBytes) * pageBytes;
    return { resource, name: `hugepages-${pageSize(pageBytes)}`, unit: "page", ...size(bytes) };
  }
  if (!isExtendedResource(resource)) return undefined;
  return { resource, name: resource, unit: "device", amount: roundUp(used), quantity: String(roundUp(used)) };
}

/** Servers name a page size by its largest whole unit: 2Mi, never 2048Ki. */
function pageSize(bytes: number): string {
  const power = [3, 2].find((exponent) => bytes % 1024 ** exponent === 0) ?? 1;
  return `${bytes / 1024 ** power}${PAGE_UNITS[power - 1]}`;
}

function size(bytes: number): Pick<Request, "amount" | "quantity"> {
  const amount = bytes / GIB;
  if (Number.isInteger(amount)) return { amount, quantity: `${amount}Gi` };
  return { amount, quantity: Number.isInteger(amount * 1024) ? `${amount * 1024}Mi` : String(bytes) };
}

function roundUp(amount: number): number {
  return Math.ceil(withoutNoise(amount));
}

/** Drops the error of binary fractions, by which 1.1 × 1000 is above 1100. */
function withoutNoise(amount: number): number {
  return Number(amount.toPrecision(14));
}
