// Colours from the library's own lexer and names. Until they arrive, the last ones move with the text.

import { xmlLanguage } from "@codemirror/lang-xml";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { Compartment, EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, ViewPlugin } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { Engine } from "./engine";
import type { Highlights } from "./protocol";

/** Marks beyond these are left out, since the page stands still while it makes them. */
const MOST_MARKS = 100_000;

const engine = new Engine();
const language = new Compartment();
const setMarks = StateEffect.define<Highlights["marks"]>();

const plainText = EditorState.languageData.of(() => [{ commentTokens: { line: "//" } }]);
const xmlStyle = HighlightStyle.define([
  { tag: tags.tagName, class: "token-min" },
  { tag: tags.attributeName, class: "token-keyword" },
  { tag: [tags.attributeValue, tags.character], class: "token-literal" },
  { tag: [tags.angleBracket, tags.comment, tags.processingInstruction, tags.documentMeta], class: "token-comment" },
]);

const marks = StateField.define({
  create: () => Decoration.none,
  update(old, { effects, changes }) {
    const fresh = effects.find((effect) => effect.is(setMarks))?.value.slice(0, MOST_MARKS);
    const ranges = fresh?.map(([from, to, kind]) => Decoration.mark({ class: `token-${kind}` }).range(from, to));
    return ranges ? Decoration.set(ranges) : old.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

async function refresh(view: EditorView) {
  const { doc } = view.state;
  engine.abandon();
  // What keeps a text from being coloured is reported by its check.
  const found = await engine.ask("highlight", { text: doc.toString() }).catch(() => undefined);
  if (!found || doc !== view.state.doc) return;
  const support = found.language === "xml" ? xmlLanguage : plainText;
  view.dispatch({ effects: [setMarks.of(found.marks), language.reconfigure(support)] });
}

const refresher = ViewPlugin.define((view) => {
  void refresh(view);
  return {
    update: ({ docChanged }) => {
      if (docChanged) void refresh(view);
    },
  };
});

export const highlighting: Extension = [marks, refresher, language.of(plainText), syntaxHighlighting(xmlStyle)];
