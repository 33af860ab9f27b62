// Runs the built program, and Chromium on its page.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import readline from 'node:readline';
import { chromium } from 'playwright-core';

export const launch = () => chromium.launch({
  executablePath: process.env.CHROMIUM ?? process.env.PATH.split(':').map((folder) => path.join(folder, 'chromium')).find(fs.existsSync),
  args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update', '--disable-sync'],
});

export const simulated = (...roles) => roles.map((role) => `[${role}]\ndriver = ${role === 'meter' ? 'ca210' : 'command'}\naddress = sim\n`).join('');

export class Bench {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), 'panelbench-'));
  options = { cwd: this.folder, env: { ...process.env, PANELBENCH_DB: 'results.db', XDG_CONFIG_HOME: this.folder, PANELBENCH_TOKEN: '' } };
  children = [];
  faults = [];

  constructor(browser) {
    this.browser = browser;
  }

  write(name, text) {
    fs.writeFileSync(path.join(this.folder, name), text);
    return name;
  }

  call(...words) {
    return execFileSync(process.env.PANELBENCH, words, { ...this.options, encoding: 'utf8', stdio: 'pipe' });
  }

  runs() {
    return this.call('export', '--format', 'jsonl').split('\n').filter(Boolean).map((line) => JSON.parse(line));
  }

  // The process and its first line.
  async start(...words) {
    const child = spawn(process.env.PANELBENCH, words, { ...this.options, stdio: ['ignore', 'pipe', 'pipe'] });
    this.children.push(child);
    child.stderr.on('data', (text) => /Sanitizer|runtime error|CRITICAL/.test(text) && this.faults.push(String(text)));
    const lines = readline.createInterface(child.stdout)[Symbol.asyncIterator]();
    return [child, (await lines.next()).value];
  }

  async serve(...words) {
    [this.server, this.url] = await this.start('serve', ...(words.includes('--port') ? [] : ['--port', '0']), ...words);
    return this.open();
  }

  async open() {
    this.context ??= await this.browser.newContext({ viewport: { width: 1024, height: 768 }, locale: 'en-GB' });
    const page = await this.context.newPage();
    page.on('pageerror', (error) => this.faults.push(error.message));
    page.on('console', (message) => /Content Security/.test(message.text()) && this.faults.push(message.text()));
    await page.goto(this.url);
    await page.locator('#scan:focus, #setup-operator:focus').waitFor();
    return page;
  }

  async stop(child) {
    if (child.exitCode === null && child.signalCode === null && child.kill()) await once(child, 'close');
  }

  async close() {
    await this.context?.close();
    for (const child of this.children) await this.stop(child);
    fs.rmSync(this.folder, { recursive: true });
    assert.deepEqual(this.faults, []);
    assert.equal(this.server.exitCode, 0);
  }
}

// In one burst, as a scanner types, however busy this machine is.
export const burst = (page, ...keys) => Promise.all(keys.flatMap((key) => [page.keyboard.down(key), page.keyboard.up(key)]));

export const scan = (page, serial) => burst(page, ...serial, 'Enter');

// Alone, as a person presses.
export async function press(page, key) {
  await page.waitForTimeout(300);
  await page.keyboard.press(key);
}

export const shows = (page, selector, text) => page.locator(selector, { hasText: text }).first().waitFor();
