// The part of the explorer that needs React and Ink. It is a bundle of its own, loaded while the worker evaluates.

import { drive, type Launch } from "../src/explorer/driver/driver.ts";
import type { Exit } from "../src/explorer/state/state.ts";
import { mount } from "./mount.tsx";

export const explore = (launch: Launch): Promise<Exit> => drive(launch, mount());
