/** How much memory this process can take before the machine swaps, or its control group is throttled or killed. */
import { readFileSync } from "node:fs";
import { totalmem } from "node:os";
import { dirname, join } from "node:path";

const CGROUPS = "/sys/fs/cgroup";
/** The names in the two versions of control groups. Cached files count as used, but the idle ones are given back. */
const LAYOUTS = [
  {
    line: /^0::(.*)/m,
    top: CGROUPS,
    limits: ["memory.max", "memory.high"],
    used: "memory.current",
    idle: "inactive_file",
  },
  {
    line: /^\d+:(?:\w+,)*memory(?:,\w+)*:(.*)/m,
    top: `${CGROUPS}/memory`,
    limits: ["memory.limit_in_bytes"],
    used: "memory.usage_in_bytes",
    idle: "total_inactive_file",
  },
];

/** Gives "" for a file that is not there. */
export type Read = (path: string) => string;

function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, "latin1");
  } catch {
    return "";
  }
}

/** The last number on the line that starts with `name`. */
function field(text: string, name: string): number | undefined {
  const digits = new RegExp(`^${name}\\b.*?(\\d+)( kB)?$`, "m").exec(text)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

function freeInMachine(read: Read): number {
  const kilobytes = field(read("/proc/meminfo"), "MemAvailable");
  // Other systems count the file cache as used, and do not say how much of it there is.
  if (kilobytes === undefined) return (totalmem() * 2) / 3;
  // ZFS gives its cache back too, but Linux does not count on that.
  const zfs = read("/proc/spl/kstat/zfs/arcstats");
  return kilobytes * 1024 + Math.max(0, (field(zfs, "size") ?? 0) - (field(zfs, "c_min") ?? 0));
}

/** A limit may be on any group above ours, as on systemd's slices. In a container, only the top is there to read. */
function freeInGroups(read: Read): number {
  const groups = read("/proc/self/cgroup");
  let least = Infinity;
  for (const { line, top, limits, used, idle } of LAYOUTS) {
    for (
      let group = line.exec(groups)?.[1];
      group?.startsWith("/");
      group = group === "/" ? undefined : dirname(group)
    ) {
      const folder = join(top, group);
      const limit = Math.min(...limits.map((name) => Number.parseInt(read(join(folder, name)), 10) || Infinity));
      if (limit === Infinity) continue;
      const held = Number(read(join(folder, used))) - (field(read(join(folder, "memory.stat")), idle) ?? 0);
      least = Math.min(least, limit - held);
    }
  }
  return least;
}

/** In bytes, beyond what the process has already. */
export const freeMemory = (read: Read = readOrEmpty): number =>
  Math.max(0, Math.min(freeInMachine(read), freeInGroups(read)));
