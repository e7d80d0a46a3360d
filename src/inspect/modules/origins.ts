// Where definitions and declarations stand, for reading and for an editor.
import { type Bytes, decode } from "../../../evaluator/base/bytes.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import type { Attrs } from "../../../evaluator/values/attrs.ts";
import type { Location } from "../../shared/protocol/card.ts";
import type { Scope } from "../../target/scope.ts";
import { editable, placeName, shortPath } from "../source/source.ts";
import { tryForce } from "../values/read.ts";
import type { Definition } from "./definitions.ts";
import { bytesAttribute, bytesOf, itemsAttribute, libFolderOf, numberAttribute } from "./read.ts";

export interface Origin {
  readonly text: string;
  readonly isMine: boolean;
  readonly location?: Location;
}

function originInFile(scope: Scope, file: Bytes, line?: number, column = 1): Origin {
  const real = file.startsWith("/") ? attempt(() => scope.evaluator.files.physical(file)) : null;
  if (typeof real !== "string") return { text: decode(file), isMine: false };
  const location = { file: decode(real), line: line ?? 1, column };
  return {
    text: shortPath(scope, decode(file)) + (line === undefined ? "" : `:${line}`),
    isMine: scope.opened.isMine(file),
    location,
  };
}

export function originOf(scope: Scope, { file, position }: Definition): Origin {
  const at = scope.evaluator.sources.locate(position);
  if (at === null) return originInFile(scope, file);
  return { text: placeName(scope, at), isMine: scope.opened.isMine(at.file.name), location: editable(scope, at) };
}

export function declarationsOf(scope: Scope, option: Attrs | undefined): Origin[] {
  const ev = scope.evaluator;
  const positions = itemsAttribute(ev, option, "declarationPositions").map(tryForce);
  return itemsAttribute(ev, option, "declarations").map((module, index) => {
    const at = positions[index];
    const file = bytesAttribute(ev, at, "file");
    // An option that a helper such as `mkRenamedOptionModule` declares has its position in the helper.
    return file === undefined || ev.files.pathFrom(file).startsWith(libFolderOf(ev, option))
      ? originInFile(scope, bytesOf(ev, tryForce(module)) ?? "")
      : originInFile(scope, file, numberAttribute(ev, at, "line"), numberAttribute(ev, at, "column"));
  });
}
