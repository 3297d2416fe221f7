import { Findings } from "../../read/findings.js";
import { Value } from "../../read/value.js";
import { ALERT_KEYS, type Notice } from "../alerts.js";

/** Reads Alertmanager's web hook. An alert's fields are its annotations, or else its labels. */
export function readAlertmanager(data: unknown): Notice[] {
  const body = new Value(data, {}, new Findings());
  const notices = [...body.need("alerts", "Alertmanager's list of alerts").items()].map((alert) => {
    const id = `alertmanager:${alert.need("fingerprint", "the alert's fingerprint").text()}`;
    if (alert.at("status").data === "resolved") return { id };
    const field = (key: string): unknown => alert.at("annotations").at(key).data ?? alert.at("labels").at(key).data;
    return { id, fields: Object.fromEntries(ALERT_KEYS.map((key) => [key, field(key)])) };
  });
  body.findings.throwIfFaulty();
  return notices;
}
