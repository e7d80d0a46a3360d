// The forms in which selectors and values leave the explorer.

export type SelectorForm = "rfc" | "nix" | "attr" | "command";

export type ExportFormat = "nix" | "json" | "raw";

/** `notes` tell the user what the text lacks. */
export type Exported = { readonly text: string; readonly notes: readonly string[] } | { readonly refusal: string };
