import type { CaseCertificate, CertifiedStream } from "../../domain/plan.js";
import { defined, type Value } from "../value.js";
import { figure } from "./figures.js";

const REMEDY = "as it was saved, or remove the certificates";

/** Only the shape is read. A certificate is never believed, so one with wrong names merely fails to prove the leak. */
export function readCertificates(list: Value): CaseCertificate[] | undefined {
  if (list.absent) return undefined;
  return Array.from(list.items(), (item) =>
    defined({
      threat: item.at("threat").text(),
      lost: item.at("lost").absent ? undefined : Array.from(item.at("lost").items(), (node) => node.text() ?? ""),
      streams: Array.from(item.need("streams", `the list ${REMEDY}`).items(), readStream),
    }),
  );
}

function readStream(stream: Value): CertifiedStream {
  const name = (item: Value, key: string): string => item.need(key, `the name ${REMEDY}`).text() ?? "";
  return defined({
    attack: name(stream, "attack"),
    from: stream.at("from").text(),
    node: name(stream, "node"),
    quotas: Array.from(stream.at("quotas").items(), (quota) => ({
      node: name(quota, "node"),
      rate: figure(quota.need("rate", `the rate ${REMEDY}`)) ?? 0,
    })),
  });
}
