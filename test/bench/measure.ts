// Times whole processes, on Linux, and prints tables.
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";

export interface Run {
  /** Seconds. */
  wall: number;
  /** Seconds of user and system time, in all threads and children. */
  cpu: number;
  /** Peak resident megabytes. */
  memory: number;
  status: number | null;
  stdout: string;
  stderr: string;
}

const TICKS_PER_SECOND = 100;
const SAMPLE_MS = 10;

/** The CPU time of the children that have ended. */
function childrenCpu(): number {
  const fields = readFileSync("/proc/self/stat", "utf8").split(") ")[1].split(" ");
  return (Number(fields[13]) + Number(fields[14])) / TICKS_PER_SECOND;
}

/** The kernel's high-water mark. It is gone once the process has ended, so it is sampled. */
export function peakMemory(pid: number | undefined): number {
  try {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? 0) / 1024;
  } catch {
    return 0;
  }
}

export function measure([program, ...args]: string[], extraEnv: Record<string, string> = {}): Promise<Run> {
  // Extra certificates cost every start of Node a tenth of a second, whatever it runs.
  const { NODE_EXTRA_CA_CERTS: _, ...env } = { ...process.env, ...extraEnv };
  const cpuBefore = childrenCpu();
  const start = performance.now();
  const child = spawn(program, args, { env, stdio: ["ignore", "pipe", "pipe"] });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  let memory = 0;
  const sampler = setInterval(() => {
    memory = Math.max(memory, peakMemory(child.pid));
  }, SAMPLE_MS);
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => {
      clearInterval(sampler);
      resolve({ wall: (performance.now() - start) / 1000, cpu: childrenCpu() - cpuBefore, memory, status, ...output });
    });
  });
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** As Markdown, with the columns lined up. */
export function printTable(rows: string[][]): void {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => row[column].length)));
  const line = (cells: string[]) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  console.log([rows[0], widths.map((width) => "-".repeat(width)), ...rows.slice(1)].map(line).join("\n"), "\n");
}
