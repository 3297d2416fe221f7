// Checks of plain JSON that came over the network. They copy nothing, so a key such as __proto__ stays a key.

/** Returns what is wrong with a value, as the path to the fault and a sentence. */
export type Shape = (value: unknown) => string | undefined;

function when(holds: (value: unknown) => boolean, wanted: string): Shape {
  return (value) =>
    holds(value) ? undefined : ` is ${JSON.stringify(value)?.slice(0, 60) ?? "missing"}, not ${wanted}`;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export const text = when((value) => typeof value === "string", "text");
export const flag = when((value) => typeof value === "boolean", "true or false");
export const amount = when((value) => Number.isFinite(value) && (value as number) >= 0, "a number that is 0 or more");
export const positive = when((value) => Number.isFinite(value) && (value as number) > 0, "a number above 0");
export const whole = when((value) => Number.isSafeInteger(value) && (value as number) >= 0, "a whole number");
const anObject = when(isObject, "an object");
const aList = when(Array.isArray, "a list");

export function oneOf(choices: readonly unknown[]): Shape {
  return when((value) => choices.includes(value), choices.join(" or "));
}

export function optional(shape: Shape): Shape {
  return (value) => (value === undefined ? undefined : shape(value));
}

export function listOf(shape: Shape, most = Infinity): Shape {
  return (value) => {
    if (!Array.isArray(value)) return aList(value);
    if (value.length > most) return ` has ${value.length} items, and the limit is ${most}`;
    for (let index = 0; index < value.length; index++) {
      const fault = shape(value[index]);
      if (fault) return `[${index}]${fault}`;
    }
    return undefined;
  };
}

/** An object with any keys, whose values all have one shape. */
export function recordOf(shape: Shape): Shape {
  return (value) => {
    if (!isObject(value)) return anObject(value);
    for (const key of Object.keys(value)) {
      const fault = shape(value[key]);
      if (fault) return `.${key}${fault}`;
    }
    return undefined;
  };
}

/** An object with these fields, and perhaps others. */
export function having(fields: Record<string, Shape>): Shape {
  const entries = Object.entries(fields);
  return (value) => {
    if (!isObject(value)) return anObject(value);
    for (const [key, shape] of entries) {
      const fault = shape(value[key]);
      if (fault) return `.${key}${fault}`;
    }
    return undefined;
  };
}

/** An object with these fields and no others. */
export function object(fields: Record<string, Shape>): Shape {
  const known = having(fields);
  return (value) => {
    if (!isObject(value)) return anObject(value);
    for (const key in value) if (!Object.hasOwn(fields, key)) return `.${key.slice(0, 60)} is not a known field`;
    return known(value);
  };
}
