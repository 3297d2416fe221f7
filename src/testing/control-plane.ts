import { execFile, spawn } from "node:child_process";
import { generateKeyPairSync, randomUUID } from "node:crypto";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:https";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { optionalProgram } from "./command.js";
import { freePort } from "./redis.js";

const PROGRAMS = {};
export const HAS_CONTROL_PLANE = [
  "kube-apiserver",
  "etcd",
  "kube-controller-manager",
  "kube-scheduler",
  "kubectl",
].every((name) => {
  PROGRAMS[name] = optionalProgram(name, "applying manifests to Kubernetes (see .ci/install-kubernetes)");
  return PROGRAMS[name];
});

/**
 * A real Kubernetes control plane on loopback, with no kubelet. Every program gets its kubeconfig by name, and an
 * environment with nothing but an empty home, so none can find the developer's own cluster or a proxy.
 */
export async function startControlPlane() {
  const folder = mkdtempSync(join(tmpdir(), "scrubplan-"));
  const isolated = { cwd: folder, env: { HOME: folder } };
  const [kubeconfig, certificate] = [join(folder, "kubeconfig"), join(folder, "apiserver.crt")];
  const ports = new Set();
  while (ports.size < 3) ports.add(await freePort());
  const [port, etcdPort, peerPort] = ports;
  const [server, token] = [`https://127.0.0.1:${port}`, randomUUID()];
  const { privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  writeFileSync(join(folder, "account.key"), privateKey.export({ type: "sec1", format: "pem" }));
  writeFileSync(join(folder, "tokens.csv"), `${token},test,test,system:masters\n`);
  writeFileSync(kubeconfig, JSON.stringify(kubeconfigFor(server, certificate, token)));

  const children = [];
  let death: Error | undefined;
  function launch(name, flags) {
    const args = Object.entries(flags).map(([flag, value]) => `--${flag}=${value}`);
    const child = spawn(PROGRAMS[name], args, { ...isolated, stdio: ["ignore", "ignore", "pipe"] });
    let log = "";
    child.stderr.on("data", (data) => {
      log = (log + data).slice(-2000);
    });
    const ended = new Promise((resolve) => child.on("close", resolve)).then(() => {
      death ??= new Error(`${name} ended:\n${log}`);
    });
    children.push({ child, ended });
  }

  async function stop() {
    for (const { child } of children) child.kill("SIGKILL");
    await Promise.all(children.map(({ ended }) => ended));
    rmSync(folder, { recursive: true, force: true });
  }

  /** Calls the API, and gives the answer's JSON. */
  const api = (method, path, body) =>
    new Promise((resolve, reject) => {
      if (death) return reject(death);
      const type = method === "PATCH" ? "application/merge-patch+json" : "application/json";
      const headers = { authorization: `Bearer ${token}`, "content-type": type };
      const call = request(server + path, { method, headers, ca: readFileSync(certificate) }, async (response) => {
        const text = Buffer.concat(await response.toArray().catch(() => [])).toString();
        if (response.statusCode >= 300) reject(Object.assign(new Error(text), { status: response.statusCode }));
        else resolve(text.startsWith("{") ? JSON.parse(text) : text);
      });
      call.on("error", reject).end(body && JSON.stringify(body));
    });

  const kubectl = (args, input = "") =>
    new Promise((resolve, reject) => {
      const done = (error, stdout) => (error ? reject(error) : resolve(stdout));
      const { stdin } = execFile(PROGRAMS.kubectl, [`--kubeconfig=${kubeconfig}`, ...args], isolated, done);
      stdin.on("error", () => {}).end(input);
    });

  const [etcd, peer] = [etcdPort, peerPort].map((number) => `http://127.0.0.1:${number}`);
  launch("etcd", {
    "data-dir": "etcd",
    "listen-client-urls": etcd,
    "advertise-client-urls": etcd,
    "listen-peer-urls": peer,
    "initial-advertise-peer-urls": peer,
    "initial-cluster": `default=${peer}`,
  });
  launch("kube-apiserver", {
    "etcd-servers": etcd,
    "bind-address": "127.0.0.1",
    "advertise-address": "127.0.0.1",
    "secure-port": port,
    "cert-dir": folder,
    "token-auth-file": "tokens.csv",
    "authorization-mode": "RBAC",
    "service-account-key-file": "account.key",
    "service-account-signing-key-file": "account.key",
    "service-account-issuer": server,
    "endpoint-reconciler-type": "none",
    "disable-admission-plugins": "ServiceAccount,TaintNodesByCondition",
  });
  const isReady = async () => existsSync(certificate) && (await api("GET", "/readyz").catch(() => false));
  for (const deadline = Date.now() + 100_000; !(await isReady()); await sleep(100)) {
    if (!death && Date.now() < deadline) continue;
    const cause = death ?? new Error("The API server did not get ready.");
    await stop();
    throw cause;
  }
  const client = { kubeconfig, "secure-port": 0, "leader-elect": false, "kube-api-qps": 500, "kube-api-burst": 500 };
  launch("kube-scheduler", client);
  launch("kube-controller-manager", { ...client, controllers: "deployment,replicaset" });
  return { api, kubectl, stop };
}

function kubeconfigFor(server, certificate, token) {
  return {
    apiVersion: "v1",
    kind: "Config",
    clusters: [{ name: "test", cluster: { server, "certificate-authority": certificate } }],
    users: [{ name: "test", user: { token } }],
    contexts: [{ name: "test", context: { cluster: "test", user: "test" } }],
    "current-context": "test",
  };
}
