// The page in a stock Firefox. Playwright drives only its own patched build, so this goes through WebDriver BiDi.
import { existsSync, mkdtempSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "csalsa/io";
import puppeteer from "puppeteer-core";
import { expect, onTestFinished } from "vitest";
import { firefoxPath } from "./installation.ts";

/** The page is on 127.0.0.1, so Firefox needs no name looked up, and none of its own services. */
const OFFLINE = {
  "network.dns.disabled": true,
  "network.trr.mode": 5,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "app.update.disabledForTesting": true,
  "app.normandy.enabled": false,
  "extensions.update.enabled": false,
  "extensions.systemAddon.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
  "browser.region.update.enabled": false,
  "browser.safebrowsing.malware.enabled": false,
  "browser.safebrowsing.phishing.enabled": false,
  "browser.safebrowsing.downloads.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "dom.push.connection.enabled": false,
};

export async function visitInFirefox({ url, folder }) {
  const work = mkdtempSync(join(folder, "firefox-"));
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: firefoxPath,
    // Firefox refuses a home folder that belongs to another user, and writes its caches there.
    env: { ...process.env, HOME: work },
    timeout: 90_000,
    defaultViewport: { width: 1280, height: 860 },
    extraPrefsFirefox: { ...OFFLINE, "browser.download.folderList": 2, "browser.download.dir": work },
  });
  const complaints = [];
  onTestFinished(async () => {
    await browser.close();
    expect(complaints).toEqual([]);
  });
  const page = await browser.newPage();
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  await page.goto(url);
  const text = (selector) => page.$eval(selector, (element) => element.textContent);

  /** The status once the run on this picture has ended. */
  async function settled(name) {
    await expect.poll(() => text("#picture-name"), { timeout: 60_000 }).toBe(name);
    await page.waitForSelector("#status:not([data-state=running], [data-state=stopping])", { timeout: 60_000 });
    return text("#status");
  }

  async function open(name, bytes) {
    writeFileSync(join(work, name), bytes);
    await (await page.$("#picture-file")).uploadFile(join(work, name));
    return settled(name);
  }

  async function download(name) {
    await page.select("#format", name.split(".").at(-1));
    await page.click("#download");
    const path = join(work, name);
    // An empty file holds the name until the download is whole.
    await expect.poll(() => existsSync(path) && statSync(path).size > 0, { timeout: 60_000 }).toBe(true);
    return decode(readFileSync(path));
  }

  return { page, work, text, settled, open, download };
}
