import { expect, test } from "vitest";
import { Scheduler } from "../../../src/worker/explorer/scheduler.ts";

const job = (id, urgent = false) => ({ id, urgent, access: "none", question: { kind: "open" } });

/** Each job needs `costs[id]` milliseconds in one go, and starts over when it is interrupted. */
function simulate(costs, jobs, during = () => {}) {
  let time = 0;
  const scheduler = new Scheduler(() => time);
  const finishedAt = {};
  const attempts = {};
  scheduler.setJobs(jobs);
  while (!scheduler.isIdle) {
    scheduler.runNext(({ id }) => {
      attempts[id] = (attempts[id] ?? 0) + 1;
      for (let spent = 0; spent < costs[id]; spent++) {
        if (++time > 30_000) scheduler.setJobs([]);
        during(time, scheduler);
        scheduler.poll();
      }
      finishedAt[id] = time;
    });
  }
  return { finishedAt, attempts };
}

test("the urgent job goes first, then the others in order", () => {
  expect(simulate({ 1: 5, 2: 5, 3: 5 }, [job(1), job(2), job(3, true)]).finishedAt).toEqual({ 3: 5, 1: 10, 2: 15 });
});

test("the cursor's value goes before other urgent jobs", () => {
  const preview = { ...job(2, true), question: { kind: "preview" } };
  expect(simulate({ 1: 5, 2: 5 }, [job(1, true), preview]).finishedAt).toEqual({ 2: 5, 1: 10 });
});

test("endless jobs hold up quick ones for one slice each, and slow ones still finish", () => {
  const { finishedAt } = simulate({ 1: Infinity, 2: Infinity, 3: 1, 4: 1000 }, [job(1, true), job(2), job(3), job(4)]);
  expect(finishedAt[3]).toBe(80 + 20 + 1);
  expect(finishedAt[4]).toBeLessThan(20_000);
});

test("among many slow jobs, the first does not wait for all the others' attempts", () => {
  const jobs = Array.from({ length: 40 }, (_, index) => job(index + 1));
  const { finishedAt } = simulate(Object.fromEntries(jobs.map(({ id }) => [id, 1000])), jobs);
  expect(finishedAt[1]).toBeLessThan(8000);
});

test("a job with no rival is never interrupted", () => {
  expect(simulate({ 1: 5000 }, [job(1)]).attempts).toEqual({ 1: 1 });
});

test("a tree pauses to show what it has, and a profile runs on even beside a rival", () => {
  const tree = (kind) => ({ ...job(1, true), question: { kind: "tree", subject: { kind } } });
  expect(simulate({ 1: 100 }, [tree("diff")]).attempts).toEqual({ 1: 2 });
  expect(simulate({ 1: 100, 2: 100 }, [tree("profile"), job(2)]).attempts).toEqual({ 1: 1, 2: 1 });
});

test("a new job does not wait for a profile", () => {
  const profile = { ...job(1, true), question: { kind: "tree", subject: { kind: "profile" } } };
  const { finishedAt } = simulate({ 1: Infinity, 2: 1 }, [profile], (time, scheduler) => {
    if (time === 500) scheduler.setJobs([profile, job(2, true)]);
  });
  expect(finishedAt).toEqual({ 2: 501 });
});

test("a new job does not wait for a long slice to end", () => {
  const { finishedAt } = simulate({ 1: Infinity, 2: Infinity, 3: 1 }, [job(1), job(2)], (time, scheduler) => {
    if (time === 11_000) scheduler.setJobs([job(1), job(2), job(3)]);
  });
  expect(finishedAt).toEqual({ 3: 11_001 });
});

test("a job that is left out stops at the next poll", () => {
  const { finishedAt } = simulate({ 1: Infinity, 2: 1 }, [job(1, true), job(2)], (time, scheduler) => {
    if (time === 3) scheduler.setJobs([job(2)]);
  });
  expect(finishedAt).toEqual({ 2: 4 });
});

test("a finished job is not run again when a late list names it", () => {
  const { attempts } = simulate({ 1: 1, 2: 5 }, [job(1), job(2)], (time, scheduler) => {
    if (time === 3) scheduler.setJobs([job(1), job(2)]);
  });
  expect(attempts).toEqual({ 1: 1, 2: 1 });
});
