// Starts the page, and ties its buttons and keys to the workbench.

import { byId } from "./dom";
import { firstExample, offerExamples } from "./examples";
import { acceptDrops, download, modelOf } from "./files";
import { fromFragment, holdsModel, toFragment } from "./link";
import { recall } from "./model";
import { complain, notify } from "./notice";
import { enableSplitter } from "./splitter";
import { offerThemes } from "./theme";
import { Workbench } from "./workbench";

const workbench = new Workbench();
const chooser = byId("files", HTMLInputElement);

function openFiles(files: File[]) {
  if (files.length > 0) modelOf(files, workbench.model).then((model) => workbench.open(model, true), complain);
}

async function followLink() {
  if (!holdsModel(location.hash)) return;
  const model = await fromFragment(location.hash).catch(() => undefined);
  if (model) workbench.open(model, false);
  else complain("this link is cut short, damaged or too large, so its model was not opened");
}

async function share() {
  history.replaceState(null, "", await toFragment(workbench.model));
  try {
    await navigator.clipboard.writeText(location.href);
    notify("the link is copied, and holds the model with its options");
  } catch {
    notify("the link is in the address bar, and holds the model with its options");
  }
}

const commands = {
  open: () => chooser.click(),
  save: () => download(workbench.model.name, workbench.model.text),
  share: () => void share().catch(complain),
  format: () => void workbench.format().catch(complain),
};
for (const [id, command] of Object.entries(commands)) byId(id, HTMLButtonElement).onclick = command;

function commandFor({ ctrlKey, metaKey, altKey, shiftKey, key, code }: KeyboardEvent): (() => void) | undefined {
  if (!ctrlKey && !metaKey) return altKey && shiftKey && code === "KeyF" ? commands.format : undefined;
  const withControl: Record<string, () => void> = {
    o: commands.open,
    s: commands.save,
    Enter: () => workbench.solve(),
  };
  return altKey || shiftKey ? undefined : withControl[key];
}

function onKey(event: KeyboardEvent) {
  const command = commandFor(event);
  if (!command) return;
  event.preventDefault();
  event.stopPropagation();
  command();
}

addEventListener("keydown", onKey, { capture: true });
addEventListener("hashchange", () => void followLink());
chooser.onchange = () => {
  openFiles([...(chooser.files ?? [])]);
  chooser.value = "";
};
acceptDrops(openFiles);
offerThemes();
offerExamples(byId("examples", HTMLSelectElement), (example) => {
  history.replaceState(null, "", location.pathname + location.search);
  workbench.open(example, false);
});
document.querySelectorAll<HTMLElement>(".splitter").forEach(enableSplitter);
workbench.open(recall() ?? firstExample, false);
void followLink();
