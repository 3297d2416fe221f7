// A site's or a detector's token is its name, signed with the operator's token. So none needs to be kept.
import { createHash, createHmac, timingSafeEqual } from "node:crypto";

export type Role = "operator" | "site" | "detector";

export interface Caller {
  role: Role;
  name: string;
}

export function tokenFor({ role, name }: Caller, operatorToken: string): string {
  const claim = `${role}.${Buffer.from(name).toString("base64url")}`;
  return `${claim}.${createHmac("sha256", operatorToken).update(claim).digest("base64url")}`;
}

export function callerWith(token: string, operatorToken: string): Caller | undefined {
  if (areEqual(token, operatorToken)) return { role: "operator", name: "" };
  const [role, encoded = ""] = token.split(".");
  if (role !== "site" && role !== "detector") return undefined;
  const caller: Caller = { role, name: Buffer.from(encoded, "base64url").toString() };
  return areEqual(token, tokenFor(caller, operatorToken)) ? caller : undefined;
}

/** As the log names a caller. */
export function nameOf({ role, name }: Caller): string {
  return role === "operator" ? role : `${role}:${name}`;
}

/** Takes the same time however much of a guess is right. */
function areEqual(one: string, other: string): boolean {
  const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(one), digest(other));
}
