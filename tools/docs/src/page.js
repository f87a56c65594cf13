import { slug } from "github-slugger";
import { marked } from "marked";
/** Reads the code blocks, links and heading anchors of a Markdown text. */
export function parsePage(text) {
    const page = { blocks: [], links: [], anchors: [] };
    const fences = [...text.matchAll(/^[ >]*```.*\n[^]*?^[ >]*```$/gm)];
    let above = "";
    void marked.walkTokens(marked.lexer(text), (token) => {
        if (token.type === "code") {
            page.blocks.push({
                language: String(token.lang ?? ""),
                code: String(token.text),
                line: text.slice(0, fences[page.blocks.length]?.index).split("\n").length,
                notRun: /^<!--\s*not run:\s*(\w[^]*?)\s*-->/i.exec(above)?.[1],
            });
        }
        if (token.type === "link" || token.type === "image")
            page.links.push(String(token.href));
        if (token.type === "heading")
            page.anchors.push(slug(String(token.text)));
        if (token.type !== "space")
            above = token.raw.trim();
    });
    return page;
}
