// The form is the page's only record of the settings.
import { decoded, Settings } from "../protocol.ts";
import { element } from "./dom.ts";

const form = element<HTMLFormElement>("settings");
const field = (name: string): HTMLInputElement => form.elements.namedItem(name) as HTMLInputElement;

export const valueOf = (name: string): string => field(name).value;
const shareOf = (name: string): number => Number(valueOf(name)) / 100;
const addedNoise = (box: string, name: string): number | undefined => (field(box).checked ? shareOf(name) : undefined);

/** A blur that the page makes itself acts on the values as they are. */
const transferOf = (): string | number =>
  field("blur").checked ? "linear" : Number(valueOf("transfer")) || valueOf("transfer");

const KERNEL_FIELDS: Readonly<Record<string, readonly string[] | undefined>> = {
  motion: ["length", "angle"],
  gaussian: ["width"],
  disk: ["radius"],
  box: ["side"],
};

/** Such as "motion:21,30" or "estimate". Absent for a kernel from a file. */
export function kernelDescription(): string | undefined {
  if (valueOf("kernel") === "estimate") return "estimate";
  const fields = KERNEL_FIELDS[valueOf("kernel")];
  return fields && `${valueOf("kernel")}:${fields.map(valueOf).join(",")}`;
}

export function readSettings(painted: () => Uint8Array): Settings {
  const task = valueOf("task") as Settings["task"];
  const own = {
    deblur: () => ({ psf: kernelDescription(), noise: addedNoise("blur", "blurNoise"), transfer: transferOf() }),
    inpaint: () => ({ painted: painted(), lost: shareOf("lost") }),
    denoise: () => ({ noise: addedNoise("spoil", "noise") }),
    mri: () => ({ lines: Number(valueOf("lines")), noise: shareOf("scanNoise") }),
  }[task]();
  return decoded(Settings, {
    task,
    regularizer: valueOf("regularizer"),
    strength: Number(valueOf("strength")),
    detect: field("detect").checked,
    ...own,
  });
}

/** Shows the parts that apply, and each slider's value. */
function refresh(): void {
  // Without a kernel there is nothing to blur the picture with.
  field("blur").disabled = valueOf("kernel") === "estimate";
  field("blur").checked &&= !field("blur").disabled;
  for (const part of document.querySelectorAll<HTMLElement>("[data-task], [data-kernel], [data-needs]")) {
    const { task, kernel, needs } = part.dataset;
    part.hidden = needs ? !field(needs).checked : task ? task !== valueOf("task") : kernel !== valueOf("kernel");
  }
  for (const part of form.querySelectorAll<HTMLElement>("[data-unless]"))
    part.hidden = field(part.dataset.unless!).checked;
  for (const slider of form.querySelectorAll<HTMLInputElement>(".slider input")) {
    slider.previousElementSibling!.textContent = slider.value + (slider.dataset.unit ?? "");
  }
}

export function fill(values: Readonly<Record<string, string | boolean>>): void {
  for (const [name, value] of Object.entries(values)) {
    Object.assign(field(name), typeof value === "boolean" ? { checked: value } : { value });
  }
  refresh();
}

export function chooseKernelFile(name: string): void {
  Object.assign(form.querySelector("option[value=file]")!, { textContent: name, hidden: false, disabled: false });
  fill({ kernel: "file" });
}

/** `onChange` hears the name of a changed field, and whether the change bears on the result. */
export function setUpForm(onChange: (name: string, solve: boolean) => void): void {
  for (const slider of form.querySelectorAll(".slider input")) {
    slider.before(Object.assign(document.createElement("span"), { className: "value", ariaHidden: "true" }));
  }
  form.onsubmit = (event) => event.preventDefault();
  addEventListener("input", ({ target }) => {
    const { form: owner, name, dataset } = target as HTMLInputElement;
    if (owner !== form || !name) return;
    refresh();
    onChange(name, !("view" in dataset));
  });
  refresh();
}
