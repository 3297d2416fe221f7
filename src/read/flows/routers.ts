import { InputError } from "../../domain/errors.js";
import { type NetworkNode, nodeName } from "../../domain/scenario.js";
import { addressKey, type Dotted, emptyAddress, parseAddress } from "./address.js";
import { type Entry, Router } from "./router.js";

const MOST_REMEMBERED = 50_000;
/** Exporters that no node lists only help to tell how long an export is, so the rest can share one clock. */
const MOST_UNKNOWN = 1000;

/** Finds the router that an exporter's address stands for, however it is spelled. */
export class Routers {
  private readonly byKey = new Map<string, Router>();
  private readonly bySpelling = new Map<string | number, Router>();
  private readonly address = emptyAddress();
  private readonly most: number;
  /** For records without an exporter's address. */
  private readonly nameless = new Router("other exporters", 0);

  constructor(nodes: NetworkNode[]) {
    nodes.forEach((node, source) => {
      for (const { address, interfaces, sampling } of node.exporters ?? []) {
        const claim = (rival: Entry | undefined, what: string): Entry => {
          if (!rival || rival.source === source) return { source, sampling: higher(sampling, rival?.sampling) };
          const both = `${nodeName(nodes[rival.source])} and ${nodeName(node)}`;
          throw new InputError(`${what} belongs to both ${both}. Give each node its own interfaces.`);
        };
        const key = this.keyOf(address);
        if (key === undefined) {
          throw new InputError(`${nodeName(node)}: "${address}" is not an IP address. Write one such as 192.0.2.1.`);
        }
        const router = this.byKey.get(key) ?? this.add(key, address);
        if (!interfaces) router.otherwise = claim(router.otherwise, `The exporter ${address}`);
        for (const port of interfaces ?? []) {
          const what = `Interface ${port} of the exporter ${address}`;
          router.byInterface.set(port, claim(router.byInterface.get(port), what));
        }
      }
    });
    this.most = this.byKey.size + MOST_UNKNOWN;
  }

  all(): Router[] {
    return [...this.byKey.values(), this.nameless];
  }

  /** Undefined for text that is no address. */
  of(exporter: string | Dotted): Router | undefined {
    const remembered = this.bySpelling.get(typeof exporter === "string" ? exporter : exporter.value);
    if (remembered) return remembered;
    if (exporter === "") return this.nameless;
    const key = this.keyOf(exporter);
    if (key === undefined) return undefined;
    // The copy matters: a slice would keep the whole chunk that it came from alive.
    const text = Buffer.from(String(exporter)).toString();
    const router = this.byKey.get(key) ?? (this.byKey.size < this.most ? this.add(key, text) : this.nameless);
    if (this.bySpelling.size < MOST_REMEMBERED)
      this.bySpelling.set(typeof exporter === "string" ? text : exporter.value, router);
    return router;
  }

  private add(key: string, address: string): Router {
    const router = new Router(address, this.byKey.size + 1);
    this.byKey.set(key, router);
    return router;
  }

  private keyOf(text: string | Dotted): string | undefined {
    return parseAddress(text, this.address) ? addressKey(this.address) : undefined;
  }
}

function higher(one: number | undefined, other: number | undefined): number | undefined {
  return Math.max(one ?? 0, other ?? 0) || undefined;
}
