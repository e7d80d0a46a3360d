// Keeps a search client in step with the state. It starts with the first `^p`, and goes on indexing after the prompt
// closes, until the search is about something else.

import { childName } from "../../shared/protocol/row.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";
import { selectorKey } from "../../shared/selectors/selector.ts";
import type { Event } from "../actions/reduce.ts";
import { searchBase } from "../actions/search.ts";
import { answerTo } from "../state/known.ts";
import type { State } from "../state/state.ts";
import { SearchClient } from "./search-client.ts";

export class SearchLink {
  private running: { readonly client: SearchClient; readonly baseKey: string; readonly load: number } | undefined;
  private asked: string | undefined;
  private hadResults = false;

  constructor(
    private readonly spec: TargetSpec,
    private readonly post: (event: Event) => void,
  ) {}

  follow(state: State): void {
    const { mode } = state;
    const isElsewhere = mode.kind === "search" && this.running?.baseKey !== selectorKey(searchBase(state));
    if (this.running && (isElsewhere || this.running.load !== state.load)) this.stop();
    if (mode.kind !== "search") {
      this.asked = undefined;
      return;
    }
    // A prompt that was closed and opened again between two looks shows only by having lost its results.
    if (this.hadResults && !mode.results) this.asked = undefined;
    this.hadResults = mode.results !== undefined;
    this.running ??= this.start(state);
    if (this.asked !== mode.line.text) this.running.client.query(mode.line.text, state.view.cursor.selector);
    this.asked = mode.line.text;
  }

  stop(): void {
    this.running?.client.stop();
    this.running = undefined;
    this.asked = undefined;
    this.post({ kind: "searchProgress", progress: undefined });
  }

  private start(state: State): NonNullable<SearchLink["running"]> {
    const base = searchBase(state);
    const children = answerTo(state, { kind: "children", selector: base });
    const names = children?.kind === "names" ? Array.from(children.ends, (_, at) => childName(children, at)) : [];
    const client = new SearchClient(
      { spec: this.spec, base },
      {
        onResults: (results) => this.post({ kind: "searchResults", results }),
        onProgress: (progress) => this.post({ kind: "searchProgress", progress }),
      },
      names,
    );
    return { client, baseKey: selectorKey(base), load: state.load };
  }
}
