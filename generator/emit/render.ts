import type { Declaration, Member, ModulePlan } from '../plan/declarations.js';
import { commentText } from '../plan/source-text.js';
import { summaryLines } from './summary-text.js';
import type { Templates } from './templates.js';

/** The text of a module, in TypeScript. */
export interface RenderedModule {
  readonly code: string;
  /** The summary, as a comment. */
  readonly footer: string;
}

export function renderModule(plan: ModulePlan, templates: Templates): RenderedModule {
  const parts = [
    templates.render('header', plan.header),
    ...plan.declarations.map((declaration) => renderDeclaration(declaration, templates)),
  ];
  const lines = summaryLines(plan.summary, false).map((line) => /^ */.exec(line)?.[0] + commentText(line));
  return { code: `${parts.join('\n\n')}\n`, footer: `\n${templates.render('footer', { lines })}\n` };
}

function renderDeclaration(declaration: Declaration, templates: Templates): string {
  if (!('members' in declaration)) return templates.render(declaration.template, declaration);
  const renderMember = (member: Member): string => templates.render(member.template, member).replace(/^(?=.)/gm, '  ');
  const body = declaration.members.map(renderMember).join('\n\n');
  return templates.render(declaration.template, { ...declaration, body });
}
