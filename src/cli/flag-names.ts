// The library's messages name its options, as in `timeLimit` or `model: pooled`. The command's user knows them as flags.

const OPTIONS = [
  ...["model", "method", "timeLimit", "gap", "threads", "maxRoutes", "existing", "seed", "start", "flows", "strict"],
  ...["budget", "maxLeak", "leastLeak", "survive", "routing", "failures", "protect", "linkPenalty"],
  ...["peak", "window", "sampling", "minRate", "byVector", "threat", "lost", "namespace", "name", "stopFirst"],
  ...["anyDraw", "force", "out", "eachTarget", "scale", "queue", "points", "penalty"],
  ...["service", "agentImage", "check", "alsoDrop"],
];
const NAMED = new RegExp(`\`(${OPTIONS.join("|")})(?:: ([^\`]+))?\``, "g");

export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

export function withFlags(message: string): string {
  return message
    .replaceAll("`threats: false`", "--no-threats")
    .replace(NAMED, (_, option, value) => (value && value !== "true" ? `${flagOf(option)} ${value}` : flagOf(option)));
}
