import { failures, values } from "./table.ts";

values([
  ['[ (seq [ (throw "no") ] 1) (let x = { inherit x; }; in deepSeq x 2) (break 3) ]', "[ 1 2 3 ]"],
  [
    'map tryEval [ 1 (throw "no") (assert false; 1) <no-such-entry> ]',
    "[ { success = true; value = 1; } { success = false; value = false; } { success = false; value = false; } { success = false; value = false; } ]",
  ],
  ['addErrorContext (throw "no") 1', "1"],
  ['tryEval (addErrorContext "while testing" (throw "no"))', "{ success = false; value = false; }"],
  ['[ (trace "t" 1) (traceVerbose (throw "no") 2) (warn "w" 3) ]', "[ 1 2 3 ]"],
  [
    "[ langVersion storeDir (typeOf nixVersion) (typeOf currentTime) (typeOf currentSystem) (typeOf nixPath) ]",
    '[ 6 "/nix/store" "string" "int" "string" "list" ]',
  ],
  ['[ (getEnv "NO_SUCH_VARIABLE") builtins.builtins.true builtins.false builtins.null ]', '[ "" true false null ]'],
]);

failures([
  ['findFile [ { path = throw "entry"; } ] (throw "name")', "entry"],
  ['deepSeq [ [ (throw "deep") ] ] 1', "deep"],
  ['tryEval (abort "stop")', "evaluation aborted with the following error message: 'stop'"],
  ["tryEval { }.a", "attribute 'a' missing"],
  ["warn 1 1", "expected a string but found an integer: 1"],
]);
