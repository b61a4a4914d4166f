// The text of the model, in CodeMirror.

import { defaultKeymap, history, historyKeymap, indentWithTab, isolateHistory } from "@codemirror/commands";
import { bracketMatching, indentUnit } from "@codemirror/language";
import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { type ChangeSpec, EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightActiveLine, highlightActiveLineGutter, keymap, lineNumbers } from "@codemirror/view";
import { element, prose } from "./dom";
import { highlighting } from "./highlighting";
import type { Fix, Place, Problem } from "./protocol";

export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;
  private lineEnd = "\n";

  constructor(parent: HTMLElement, onChange: () => void) {
    this.extensions = [
      lineNumbers(),
      lintGutter(),
      highlightActiveLine(),
      highlightActiveLineGutter(),
      history(),
      bracketMatching(),
      highlighting,
      indentUnit.of("    "),
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap, indentWithTab]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Model. Press Escape and then Tab to leave.", tabindex: "0" }),
      EditorView.updateListener.of(({ docChanged }) => {
        if (docChanged) onChange();
      }),
    ];
    this.view = new EditorView({ parent });
  }

  /** With the line ends that it came with. */
  get text(): string {
    const { doc } = this.view.state;
    return doc.sliceString(0, doc.length, this.lineEnd);
  }

  /** Starts afresh, with no history. */
  load(text: string) {
    this.lineEnd = text.includes("\r\n") ? "\r\n" : "\n";
    this.view.setState(EditorState.create({ doc: text, extensions: this.extensions }));
    this.view.scrollDOM.scrollTo(0, 0);
  }

  /** Selects a place, in the middle of the pane. */
  reveal(place: Place) {
    const { from, to } = this.range(place);
    this.view.dispatch({
      selection: { anchor: to, head: from },
      effects: EditorView.scrollIntoView(from, { y: "center" }),
    });
    this.view.focus();
  }

  apply({ edits }: Fix) {
    this.change(edits.map((edit) => ({ ...this.range(edit), insert: edit.replacement })));
  }

  /** Takes a text that differs only in its spacing, by changing the gaps, so that the cursor keeps its place. */
  respace(text: string) {
    const gaps = (of: string) => of.match(/\s*\S|\s*$/g) ?? [];
    const [old, fresh] = [gaps(this.view.state.doc.toString()), gaps(text.replaceAll("\r\n", "\n"))];
    const changes: ChangeSpec[] = [];
    let from = 0;
    for (let index = 0; index < Math.max(old.length, fresh.length); index++) {
      const [before, after] = [old[index] ?? "", fresh[index] ?? ""];
      const kept = before !== "" && before.at(-1) === after.at(-1) ? 1 : 0;
      if (before !== after)
        changes.push({ from, to: from + before.length - kept, insert: after.slice(0, after.length - kept) });
      from += before.length;
    }
    this.change(changes);
  }

  /** Underlines each label. The problems must be those of the present text. */
  underline(problems: Problem[], mend: (fix: Fix) => void) {
    const diagnostics = problems.flatMap(({ labels, severity, message, code, fixes }) =>
      labels.map((label, index): Diagnostic => ({
        ...this.range(label),
        severity: index > 0 ? "hint" : severity === "note" ? "info" : severity,
        message,
        ...(code && { source: code }),
        renderMessage: () =>
          element("div", {}, element("b", {}, ...prose(message)), element("div", {}, ...prose(label.message))),
        actions: fixes.map((fix) => ({ name: fix.title.replaceAll("`", ""), apply: () => mend(fix) })),
      })),
    );
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  private change(changes: ChangeSpec) {
    this.view.dispatch({ changes, annotations: isolateHistory.of("full") });
    this.view.focus();
  }

  private range(place: Place): { from: number; to: number } {
    const { doc } = this.view.state;
    const offset = (number: number, column: number) => {
      const { from, text } = doc.line(Math.min(number, doc.lines));
      let units = 0;
      for (let at = 1; at < column && units < text.length; at++)
        units += (text.codePointAt(units) ?? 0) > 0xffff ? 2 : 1;
      return from + units;
    };
    const from = offset(place.line, place.column);
    return { from, to: Math.max(from, offset(place.end_line, place.end_column)) };
  }
}
