import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { type Content, Html, html } from './html.js';

export interface Section {
  title: string;
  /** How to read the section, in a sentence or two. */
  lead?: Content;
  body: Content;
}

export interface Page {
  title: string;
  /** What kind of report this is, and of what, in phrases that a narrow page keeps whole. */
  subtitle: string[];
  /** What stands above the sections. */
  opening: Content;
  sections: (Section | null)[];
  version: string;
}

/** `browser/`, as the build bundled it. */
function assets(): { script: string; style: string } {
  return createRequire(import.meta.url)('#report-assets');
}

const anchorOf = ({ title }: Section): string => title.toLowerCase().replaceAll(' ', '-');

/** One file. Its policy lets the browser run our script alone and fetch nothing. */
export function renderPage(page: Page): string {
  const { script, style } = assets();
  const sections = page.sections.filter((section) => section !== null);
  const scriptHash = createHash('sha256').update(script).digest('base64');
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'`;
  return html`<!doctype html>
    <html lang="en">
    <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link rel="icon" href="data:,">
    <title>${page.title} · AXON</title>
    <style>${new Html(style)}</style>
    </head>
    <body>
    <header>
      <span class="brand">AXON</span>
      <nav>${sections.map((section) => html`<a href="#${anchorOf(section)}">${section.title}</a>`)}</nav>
      <button type="button" id="theme" aria-label="Switch between light and dark"></button>
    </header>
    <main>
      <h1>${page.title}</h1>
      <p class="subtitle">${page.subtitle.map((phrase) => html`<span>${phrase}</span>`)}</p>
      ${page.opening}
      ${sections.map(
        (section) => html`<section id="${anchorOf(section)}">
          <h2>${section.title}</h2>
          ${section.lead && html`<p class="lead">${section.lead}</p>`}
          ${section.body}
        </section>`,
      )}
    </main>
    <footer>
      AXON ${page.version}. Times are UTC. Results are simulated on past prices and promise no profit.
      Charts by uPlot, © Leon Sorokin, MIT licence.
    </footer>
    <script>${new Html(script)}</script>
    </body>
    </html>
  `.markup;
}
