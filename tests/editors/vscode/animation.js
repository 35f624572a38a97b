// Makes docs/images/derive.svg. It wants a server that is quick: see `LIFFIG_SERVER` in .ci/steps/62-vscode.sh.

import { readFileSync, writeFileSync } from "node:fs";
import { becomes, Workbench } from "./workbench.js";

const SECONDS_PER_FRAME = 3;
const SIZE = { width: 1000, height: 400 };

/** Shows the pictures by turns. With no animation, the last stands for all. */
function slides(pictures) {
  const [count, { width, height }] = [pictures.length, SIZE];
  const style =
    `image{visibility:hidden;animation:turn ${count * SECONDS_PER_FRAME}s step-end infinite}` +
    `@keyframes turn{0%{visibility:visible}${100 / count}%,100%{visibility:hidden}}` +
    "@media(prefers-reduced-motion){image{animation:none}image:last-child{visibility:visible}}";
  const images = pictures.map(
    (picture, turn) =>
      `<image width="${width}" height="${height}" style="animation-delay:${turn * SECONDS_PER_FRAME}s" ` +
      `href="data:image/png;base64,${picture.toString("base64")}"/>`,
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}"><style>${style}</style>${images.join("")}</svg>\n`;
}

const code = new Workbench();
try {
  await code.start(
    { "flag.liffig": readFileSync(new URL("../../specifications/given/flag.liffig", import.meta.url), "utf8") },
    {
      viewport: { width: SIZE.width, height: SIZE.height + 160 },
      settings: {
        "breadcrumbs.enabled": false,
        "editor.codeLens": false,
        "editor.occurrencesHighlight": "off",
        "liffig.inlayHints": false,
        "security.workspace.trust.enabled": false,
        "workbench.activityBar.location": "hidden",
        "workbench.colorTheme": "Dark Modern",
      },
    },
  );
  const pictures = [];
  const picture = async () => {
    const { y } = await code.editor.boundingBox();
    pictures.push(await code.page.screenshot({ clip: { x: 0, y, ...SIZE } }));
  };
  await code.open("flag.liffig");
  await code.command("View: Toggle Primary Side Bar Visibility");
  await becomes(() => code.count(), /^0\/1 proved/);
  await code.goTo(3, 15);
  await picture();
  await code.choose("Open a gap before `t`", picture);
  await becomes(() => code.marks(), { 3: "proved", 5: "proved", 6: "unfinished" });
  await picture();
  await code.choose("Fill the hole", picture);
  await becomes(() => code.count(), "5/5 proved");
  await picture();
  writeFileSync(new URL("../../../docs/images/derive.svg", import.meta.url), slides(pictures));
} finally {
  await code.stop();
}
