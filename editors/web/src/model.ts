// The model as a value, and how a reload keeps it.

import type { Model } from "./protocol";

/** WebAssembly can address no more than the last. */
export const MEGABYTES = [64, 256, 1024, 2048, 4096];
export const USUAL_MEGABYTES = 2048;

export const BLANK: Model = {
  name: "model.wtg",
  text: "",
  definitions: "",
  start: "",
  query: "",
  queries: "",
  minimize: "",
  precision: "",
  threshold: "",
  megabytes: USUAL_MEGABYTES,
};

const FIELDS = Object.keys(BLANK) as (keyof Model)[];
const KEY = "wtgc.model";

export function isSame(one: Model, other: Model): boolean {
  return FIELDS.every((field) => one[field] === other[field]);
}

/** Only what differs from the blank model, and the text. */
export function serialise(model: Model): string {
  const fields = FIELDS.filter((field) => field === "text" || model[field] !== BLANK[field]);
  return JSON.stringify(model, fields);
}

/** Throws unless there is a text. Any other field that is unfit is left out. */
export function parse(json: string): Model {
  const found = JSON.parse(json) as Partial<Record<keyof Model, unknown>> | null;
  if (typeof found?.text !== "string") throw new Error("it holds no model");
  const fit = FIELDS.filter((field) => typeof found[field] === typeof BLANK[field]);
  const model: Model = { ...BLANK, ...Object.fromEntries(fit.map((field) => [field, found[field]])) };
  return MEGABYTES.includes(model.megabytes) ? model : { ...model, megabytes: USUAL_MEGABYTES };
}

/** This tab's model, or else the last that was changed in any tab. */
export function recall(): Model | undefined {
  try {
    const json = sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY);
    return json === null ? undefined : parse(json);
  } catch {
    return undefined;
  }
}

/** Returns whether a reload will find it. Only the person's own work is kept beyond this tab. */
export function remember(model: Model, isOwn: boolean): boolean {
  const keep = (storage: () => Storage) => {
    try {
      storage().setItem(KEY, serialise(model));
      return true;
    } catch {
      return false;
    }
  };
  if (isOwn) keep(() => localStorage);
  return keep(() => sessionStorage);
}
