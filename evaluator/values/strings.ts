import type { Bytes } from "../base/bytes.ts";
import { type Context, ContextString, joinContexts } from "../base/context.ts";
import { ensureRoom, LARGE } from "./room.ts";
import type { Lazy } from "./value.ts";

export type NixString = Bytes | ContextString;

export const isString = (value: Lazy): value is NixString =>
  typeof value === "string" || value instanceof ContextString;

export const textOf = (string: NixString): Bytes => (typeof string === "string" ? string : string.text);

export const contextOf = (string: NixString): Context | null => (typeof string === "string" ? null : string.context);

export const withContext = (text: Bytes, context: Context | null): NixString =>
  context === null ? text : new ContextString(text, context);

/** Gathers the contexts of the strings that go into a new one. */
export class ContextCollector {
  context: Context | null = null;

  add(context: Context | null): void {
    this.context = joinContexts(this.context, context);
  }

  /** Keeps the string's context and returns its text. */
  take(string: NixString): Bytes {
    if (typeof string === "string") return string;
    this.add(string.context);
    return string.text;
  }

  finish(text: Bytes): NixString {
    if (text.length > LARGE) ensureRoom(text.length);
    return withContext(text, this.context);
  }
}
