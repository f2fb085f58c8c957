import { element } from './dom.js';

const GAP = 12;

const tooltip = document.body.appendChild(element('div', { id: 'tooltip', role: 'tooltip', hidden: true }));

/** Without text, it hides. */
export function showTip(text: unknown, { clientX, clientY }: Pick<MouseEvent, 'clientX' | 'clientY'>): void {
  tooltip.hidden = typeof text !== 'string';
  if (typeof text !== 'string') return;
  tooltip.textContent = text;
  const left = Math.min(clientX + GAP, document.documentElement.clientWidth - tooltip.offsetWidth - GAP);
  const above = clientY - tooltip.offsetHeight - GAP;
  tooltip.style.translate = `${Math.max(left, 0)}px ${above < 0 ? clientY + GAP : above}px`;
}

export function hideTip(): void {
  tooltip.hidden = true;
}

addEventListener('scroll', hideTip, { passive: true });
