import { element, listItem, showRows, showText, textElement } from './elements.js';
import type { Move } from './move-log.js';

function earlierMove({ title, summary, rows }: Move): HTMLElement {
  const heading = textElement('p', title);
  heading.className = 'hint';
  const list = document.createElement('ul');
  list.append(...rows.map(listItem));
  const article = document.createElement('article');
  article.append(heading, textElement('p', summary), list);
  return article;
}

/** With no `last`, as during a move, "What happened" is hidden. */
export function showMoves(last: Move | undefined, earlier: readonly Move[]): void {
  showText('pressed', last?.title);
  showText('summary', last?.summary);
  showRows('outcomes', last?.rows ?? []);
  element('result').hidden = !last;
  element('earlier-moves').replaceChildren(...earlier.map(earlierMove));
  element('earlier').hidden = earlier.length === 0;
}
