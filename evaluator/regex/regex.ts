// A POSIX extended regular expression over bytes, with the answers of Nix on Linux. Each engine is built on first use.
import { Matcher } from "./matcher.ts";
import { NativeRegex } from "./native.ts";
import { parseRegex } from "./parse.ts";
import { compileProgram, type Program } from "./program.ts";
import type { Captures, Pattern, Pieces } from "./tree.ts";

export class Regex {
  private readonly pattern: Pattern;
  private nativeMatch: NativeRegex | undefined;
  private nativeSplit: NativeRegex | undefined;
  private program: Program | undefined;

  /** Throws a RegexError for a pattern that Nix refuses. */
  constructor(source: string) {
    this.pattern = parseRegex(source);
  }

  /** Matches the whole text. A slow match calls `poll` now and then, which may throw to cancel it. */
  match(text: string, poll: () => void): Captures | null {
    this.nativeMatch ??= new NativeRegex(this.pattern, "match");
    return text.length <= this.nativeMatch.limit ? this.nativeMatch.match(text) : this.matcher(text, poll).match();
  }

  split(text: string, poll: () => void): Pieces {
    this.nativeSplit ??= new NativeRegex(this.pattern, "split");
    return text.length <= this.nativeSplit.limit ? this.nativeSplit.split(text) : this.matcher(text, poll).split();
  }

  private matcher(text: string, poll: () => void): Matcher {
    this.program ??= compileProgram(this.pattern);
    return new Matcher(this.program, text, poll);
  }
}
