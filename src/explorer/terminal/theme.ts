// Turns the roles of styled text into colours.
import type { Line, Role } from "../../shared/text/styled.ts";

export type ThemeName = "dark" | "light" | "none";

/** What a whole line stands on: the cursor's band, or the bar at the top and the bottom. */
type Ground = "selected" | "bar";

/** Parameters of the terminal's SGR sequence. */
type Styles = Readonly<Record<Role | Ground, string>>;

/** Styles of the user's own, over the theme's. */
export type OwnStyles = Partial<Styles>;

/** What is left when there are no colours. */
const NONE: Styles = {
  plain: "",
  dim: "2",
  heading: "1",
  strong: "1",
  emphasis: "3",
  label: "2",
  link: "4",
  code: "",
  keyword: "",
  name: "",
  string: "",
  number: "",
  path: "",
  comment: "2",
  good: "",
  warning: "",
  error: "1",
  added: "",
  removed: "",
  match: "1;4",
  accent: "1",
  caret: "7",
  mistake: "1;4",
  rule: "2",
  selected: "7",
  bar: "",
};

export const STYLE_NAMES = Object.keys(NONE);

interface Palette {
  readonly grey: string;
  readonly faint: string;
  readonly red: string;
  readonly green: string;
  readonly yellow: string;
  readonly blue: string;
  readonly magenta: string;
  readonly cyan: string;
  readonly selected: string;
  readonly bar: string;
}

function stylesOf({ grey, faint, red, green, yellow, blue, magenta, cyan, selected, bar }: Palette): Styles {
  return {
    ...NONE,
    dim: grey,
    heading: `1;${blue}`,
    label: grey,
    link: `4;${blue}`,
    code: cyan,
    keyword: magenta,
    name: blue,
    string: green,
    number: yellow,
    path: cyan,
    comment: `3;${grey}`,
    good: green,
    warning: yellow,
    error: red,
    added: green,
    removed: red,
    match: `1;4;${yellow}`,
    accent: `1;${cyan}`,
    mistake: `1;4;${red}`,
    rule: faint,
    selected,
    bar,
  };
}

const indexed = (colour: number): string => `38;5;${colour}`;

const THEMES: Readonly<Record<ThemeName, Styles>> = {
  none: NONE,
  // The hues are the terminal's own, so they stay readable where a light background went undetected.
  dark: stylesOf({
    grey: indexed(246),
    faint: indexed(241),
    red: "91",
    green: "32",
    yellow: "33",
    blue: "94",
    magenta: "95",
    cyan: "36",
    selected: `48;5;238;${indexed(255)}`,
    bar: `48;5;236;${indexed(255)}`,
  }),
  light: stylesOf({
    grey: indexed(242),
    faint: indexed(247),
    red: indexed(160),
    green: indexed(28),
    yellow: indexed(130),
    blue: indexed(25),
    magenta: indexed(91),
    cyan: indexed(30),
    selected: `48;5;253;${indexed(232)}`,
    bar: `48;5;254;${indexed(232)}`,
  }),
};

/** Undefined when only the terminal can tell. */
export function themeFor(choice: "auto" | "light" | "dark", env: NodeJS.ProcessEnv): ThemeName | undefined {
  if (choice !== "auto") return choice;
  if (env.NO_COLOR) return "none";
  const background = env.COLORFGBG?.match(/;(\d+)$/)?.[1];
  return background === undefined ? undefined : background === "7" || background === "15" ? "light" : "dark";
}

/** A theme with the user's changes to it. */
export interface Look {
  readonly theme: ThemeName;
  readonly styles?: OwnStyles;
}

export function colour(line: Line, theme: ThemeName, ground?: Ground, own?: OwnStyles): string {
  const styles = own ? { ...THEMES[theme], ...own } : THEMES[theme];
  const under = ground ? styles[ground] : "";
  let text = "";
  for (const span of line) {
    const over = styles[span.role];
    const style = under && over ? `${under};${over}` : under || over;
    text += style === "" || span.text === "" ? span.text : `\x1b[${style}m${span.text}\x1b[0m`;
  }
  return text;
}
