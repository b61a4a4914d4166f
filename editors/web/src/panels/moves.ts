// The form in which a person picks a move and a delay.

import { element, fill, prose } from "../dom";
import type { Offer } from "../protocol";

interface Handlers {
  onPick: (offer: Offer) => void;
  /** With a line as `wtgc play` reads it. */
  onReply: (line: string) => void;
}

export class MoveForm {
  readonly element = element("form", { className: "moves", autocomplete: "off" });
  private readonly delay = element("input", { name: "delay", spellcheck: false, size: 7 });
  private readonly allowed = element("span", { className: "aside" });
  private readonly timing = element("label", { className: "tools" }, "Delay", this.delay, this.allowed);
  private readonly objection = element("p", { className: "objection", role: "alert" });
  private picked: Offer | undefined;

  constructor(
    heading: string,
    offers: Offer[],
    private readonly handlers: Handlers,
  ) {
    const choices = offers.map((offer, index) => {
      const radio = element("input", {
        type: "radio",
        name: "move",
        checked: index === 0,
        onchange: () => this.pick(offer),
      });
      return element("label", { className: "choice" }, radio, element("span", {}, offer.text));
    });
    const list = element(
      "fieldset",
      {},
      element("legend", {}, heading),
      element("div", { className: "choices" }, ...choices),
    );
    const submit = element("button", { className: "primary" }, "Move");
    this.element.append(list, element("div", { className: "tools" }, submit, this.timing), this.objection);
    this.element.onsubmit = (event) => {
      event.preventDefault();
      if (this.picked) handlers.onReply(`${this.picked.word} ${this.picked.delays ? this.delay.value : ""}`);
    };
    if (offers[0]) this.pick(offers[0]);
  }

  focus() {
    this.element.querySelector("input")?.focus({ preventScroll: true });
  }

  /** Says why the reply was not played. */
  object(why: string) {
    fill(this.objection, "Not played: ", ...prose(why), ".");
    this.delay.ariaInvalid = "true";
    this.delay.focus();
    this.delay.select();
  }

  private pick(offer: Offer) {
    this.picked = offer;
    this.timing.hidden = !offer.delays;
    this.delay.value = offer.delays?.example ?? "";
    this.delay.ariaInvalid = null;
    fill(this.allowed, offer.delays && `in ${offer.delays.allowed}`);
    fill(this.objection);
    this.handlers.onPick(offer);
  }
}
