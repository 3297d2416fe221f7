const ENTITIES = new Map(Object.entries({ amp: "&", quot: '"', apos: "'", lt: "<", gt: ">", nbsp: " ", szlig: "ß" }));
for (const [name, letter] of Object.entries({ oslash: "ø", aelig: "æ", eth: "ð", thorn: "þ" }))
  ENTITIES.set(name, letter);
const ACCENTS = new Map(
  Object.entries({ grave: 0x300, acute: 0x301, circ: 0x302, tilde: 0x303, uml: 0x308, ring: 0x30a, cedil: 0x327 }),
);

/** Decodes the HTML entities that names have. */
export function withoutEntities(text: string): string {
  if (!text.includes("&")) return text;
  return text.slice(0, 10_000).replace(/&(#x?)?(\w{1,8});/gi, (whole, numeric: string | undefined, name: string) => {
    if (numeric) {
      const code = Number(numeric === "#" ? name : `0x${name}`);
      return Number.isInteger(code) && code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : whole;
    }
    const accent = ACCENTS.get(name.slice(1));
    if (accent) return (name[0] + String.fromCharCode(accent)).normalize();
    return ENTITIES.get(name) ?? ENTITIES.get(name.toLowerCase())?.toUpperCase() ?? whole;
  });
}
