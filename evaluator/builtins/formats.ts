import { jsonToValue } from "../formats/from-json.ts";
import { tomlToValue } from "../formats/from-toml.ts";
import { valueToJson } from "../formats/to-json.ts";
import { valueToXml } from "../formats/to-xml.ts";
import { ContextCollector } from "../values/strings.ts";
import { arg, builtin } from "./declare.ts";

export const formatBuiltins = [
  builtin({
    name: "toJSON",
    args: [arg.any("value")],
    doc: "`value` as JSON text. A path is copied to the store, and a set with `__toString` or `outPath` stands for that.",
    run(ev, value) {
      const collector = new ContextCollector();
      return collector.finish(valueToJson(ev, value, collector));
    },
  }),
  builtin({
    name: "fromJSON",
    args: [arg.plainString("text")],
    doc: "The value that the JSON `text` describes. A number with a fraction or an exponent becomes a float.",
    run: jsonToValue,
  }),
  builtin({
    name: "fromTOML",
    args: [arg.plainString("text")],
    doc: "The set that the TOML 1.0 document `text` describes. Dates and times are refused.",
    global: true,
    run: tomlToValue,
  }),
  builtin({
    name: "toXML",
    args: [arg.any("value")],
    doc: "`value` as an XML document. A function is shown by its parameters.",
    run: valueToXml,
  }),
];
