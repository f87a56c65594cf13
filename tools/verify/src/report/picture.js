import { pathToFileURL } from "node:url";
import { launchChromium } from "../browser/index.js";
const TRACE = "runtime/scenario-revokeOneOfTwoTest";
/** Photographs the top of the report, with the viewer just after a revocation. */
export async function takePicture(report, path) {
    const browser = await launchChromium();
    try {
        const page = await browser.newPage({ viewport: { width: 1160, height: 800 } });
        await page.goto(pathToFileURL(report).href);
        await page.selectOption("select", TRACE);
        await page
            .locator(".steps li", { hasText: /^Revoke\(/ })
            .first()
            .click();
        const box = await page.evaluate(() => scrollY + (document.querySelector("#traces")?.getBoundingClientRect().bottom ?? 0));
        await page.screenshot({
            path,
            fullPage: true,
            clip: { x: 0, y: 0, width: 1160, height: box + 24 },
        });
    }
    finally {
        await browser.close();
    }
}
