// All text reaches the page through `textContent`, so a job's name or error is never markup.

export type Tone = 'good' | 'warn' | 'bad';

export interface Row {
  readonly cells: string[];
  readonly tone?: Tone;
}

export function element(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no element #${id}.`);
  return found;
}

export function input(id: string): HTMLInputElement {
  return element(id) as HTMLInputElement;
}

/** Hides the element if there is no text. The same text is not written, and so not read out, again. */
export function showText(id: string, text: string | undefined): void {
  const target = element(id);
  target.hidden = text === undefined;
  if (target.textContent !== (text ?? '')) target.textContent = text ?? '';
}

/** Leaves a list that has not changed alone, so that its text can be selected and copied. */
export function showRows(id: string, rows: Row[]): void {
  const list = element(id);
  if (list.textContent === rows.flatMap(({ cells }) => cells).join('')) return;
  list.replaceChildren(...rows.map(listItem));
}

export function textElement(tag: string, text: string): HTMLElement {
  const made = document.createElement(tag);
  made.textContent = text;
  return made;
}

export function listItem({ cells, tone }: Row): HTMLElement {
  const item = document.createElement('li');
  if (tone) item.dataset.tone = tone;
  for (const text of cells) item.append(textElement('span', text));
  return item;
}
