import { scoreName } from "./score.ts";
import { foldCase, letterSet, type Word } from "./word.ts";

/** A growing list of names, each kept with what makes matching it quick. */
export class Names {
  readonly texts: string[] = [];
  readonly folded: string[] = [];
  readonly letters: number[] = [];

  constructor(names: readonly string[]) {
    for (const name of names) this.add(name);
  }

  add(name: string): number {
    const folded = foldCase(name);
    this.folded.push(folded);
    this.letters.push(letterSet(folded));
    return this.texts.push(name) - 1;
  }

  /** `scoreName` for the name at `index`. */
  score(word: Word, index: number): number {
    if ((this.letters[index] & word.letters) !== word.letters) return 0;
    return scoreName(word, this.texts[index], this.folded[index]);
  }
}
