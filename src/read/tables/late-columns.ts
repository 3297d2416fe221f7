// A table that was written before some field existed may have a column of that name for something else.
import type { Resources } from "../../domain/scenario.js";
import { isRecord, type Value } from "../value.js";

/** What keeps such a table reading as it did. */
export interface LateColumns {
  /** Whether some node has a resource of this name, in lower case. */
  isResource?(name: string): boolean;
  /** Is asked of each column of a late field. With `false` the column is not read. */
  wanted?(field: string): boolean;
}

/** Looks at the nodes as they are stated, since filters are read before them. */
export function resourcesOfNodes(network: Value, nodes: Value | undefined): LateColumns {
  const stated = (value: Value | undefined): unknown[] => Object.values(Object(value?.data));
  const has = (holder: unknown, name: string): boolean =>
    isRecord(holder) && Object.keys((holder.resources as Resources) ?? {}).some((key) => key.toLowerCase() === name);
  return {
    isResource: (name) =>
      [network.at("defaults").data, ...stated(network.at("classes")), ...stated(nodes)].some((each) => has(each, name)),
  };
}

/** Late columns on which nothing depends in this scenario, and the start of the warning that they were left out. */
export interface IdleColumns {
  fields: string[];
  warning: string;
}

/** If a table is refused only for its idle columns, which may mean something else, leaves those unread with a warning. */
export async function forgiving<T>(
  { findings }: Value,
  idle: IdleColumns | undefined,
  read: (late?: LateColumns) => Promise<T>,
): Promise<T> {
  if (!idle) return read();
  const [before, undo] = [findings.faultCount, findings.checkpoint()];
  let hasIdle = false;
  const attempt = (withIdle: boolean): Promise<T> =>
    read({
      wanted(field) {
        hasIdle ||= idle.fields.includes(field);
        return withIdle || !idle.fields.includes(field);
      },
    });
  const whole = await attempt(true);
  if (findings.faultCount === before || !hasIdle) return whole;
  const [first] = undo();
  const without = await attempt(false);
  if (findings.faultCount === before && first)
    findings.warn(first.file, `${idle.warning}. To use them, correct this: ${first.message}`);
  return without;
}
