import { expect, test } from "vitest";
import { colouredLines } from "../../../src/inspect/values/colours.ts";

test.each([
  ["a.json", '{ "a<b": 12 }', '"a<b"', "name"],
  ["sshd.service", "[Unit]\nAfter=x & y", "[Unit]", "heading"],
  ["start", "#!/nix/store/x-bash/bin/bash\n# it's a note\necho", "# it's a note", "comment"],
  ["nginx.conf", "listen 80;", "80", "number"],
  ["notes", "# no kind", "# no kind", "plain"],
])("%s is coloured by its kind, and its text is kept", (name, text, piece, role) => {
  const lines = colouredLines(name, text);
  expect(lines.flat()).toContainEqual({ text: piece, role });
  expect(lines.map((line) => line.map((span) => span.text).join("")).join("\n")).toBe(text);
});
