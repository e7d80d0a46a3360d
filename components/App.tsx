import { Box } from "ink";
import type { ReactElement } from "react";
import { markedPage, shownPager } from "../src/explorer/state/find.ts";
import { layoutOf } from "../src/explorer/state/layout.ts";
import type { State } from "../src/explorer/state/state.ts";
import type { Look } from "../src/explorer/terminal/theme.ts";
import { span } from "../src/shared/text/styled.ts";
import { CommandPane } from "./CommandPane.tsx";
import { DetailPane } from "./DetailPane.tsx";
import { Header } from "./Header.tsx";
import { Lines, Theme } from "./Lines.tsx";
import { ListPane } from "./ListPane.tsx";
import { MessageLine } from "./MessageLine.tsx";
import { panelLines } from "./panel.ts";
import { StatusBar } from "./StatusBar.tsx";

/** `height` is less than the layout's while a panel covers the bottom. */
function Body({ state, height }: { readonly state: State; readonly height: number }): ReactElement {
  const { body, list, detail } = layoutOf(state.size);
  const { mode } = state;
  const pager = shownPager(state);
  if (mode.kind === "commands") return <CommandPane state={state} mode={mode} width={body.width} height={height} />;
  if (pager) return <DetailPane state={state} text={markedPage(state, pager)} width={body.width} height={height} />;

  const listPane = <ListPane state={state} width={list.width} height={Math.min(height, list.height)} />;
  if (detail && detail.x > 0) {
    return (
      <Box>
        {listPane}
        <Lines lines={Array(height).fill([span("│", "rule")])} width={1} />
        <DetailPane state={state} width={detail.width} height={height} />
      </Box>
    );
  }
  const below = height - list.height - 1;
  return (
    <Box flexDirection="column" height={height}>
      {listPane}
      {detail && below >= 0 && <Lines lines={[[span("─".repeat(body.width), "rule")]]} width={body.width} />}
      {detail && below > 0 && <DetailPane state={state} width={detail.width} height={below} />}
    </Box>
  );
}

export function App({ state, look }: { readonly state: State; readonly look: Look }): ReactElement {
  const { body } = layoutOf(state.size);
  const panel = panelLines(state, body.width, body.height - 1);
  return (
    <Theme value={look}>
      <Box flexDirection="column" width={body.width}>
        <Header state={state} />
        <Body state={state} height={body.height - panel.length} />
        <Lines lines={panel} width={body.width} />
        <MessageLine state={state} />
        <StatusBar state={state} />
      </Box>
    </Theme>
  );
}
