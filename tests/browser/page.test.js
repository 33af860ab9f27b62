import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { scanIn } from '../../station/web/page/scan.js';
import { STRINGS } from '../../station/web/page/strings.js';
import { Bench, burst, launch, press, scan, shows, simulated } from './harness.js';

const JOB = ['--model', 'M215HW03', '--lot', 'L1', '--operator', 'Ann'];
const SIM = ['--station', 'sim', ...JOB];
const browser = await launch();

const onBench = (name, body) => test(name, async () => {
  const bench = new Bench(browser);
  try {
    await body(bench);
  } finally {
    await bench.close();
  }
});

await onBench('the job is chosen by keyboard, and a good panel passes', async (bench) => {
  const page = await bench.serve('--station', 'sim', '--fast');
  await page.locator('#setup-model option:nth-child(2)').waitFor({ state: 'attached' });
  await scan(page, 'Ann');
  await scan(page, 'L1');
  await scan(page, 'M215');
  assert.deepEqual(await page.locator('#setup-model option', { hasText: 'M215' }).allTextContents(), ['M215HW03  1.0']);
  await burst(page, 'Enter', 'Enter', ...'0012345', 'Enter');
  await shows(page, '#banner.PASS', /PASS.*0012345.*SIMULATED/);
  await shows(page, '#figures', /Units1.*100\.0 %/);
  const [run] = bench.runs();
  assert.deepEqual([run.serial, run.operator, run.lot, run.model, run.revision], ['0012345', 'Ann', 'L1', 'M215HW03', '1.0']);
  assert.equal(await page.locator('#picture .read').count(), 13);
  await shows(page, '#picture', String(Number(run.items.luminance.value.toPrecision(4))));
  await page.click('#side');
  await scan(page, 'X'.repeat(201));
  await shows(page, '#banner.refused', /NOT TESTED.*Check the label/);
});

await onBench('a bad panel fails with its item and limits, in each language', async (bench) => {
  const page = await bench.serve(...SIM, '--fast', '--defect', 'dim');
  await scan(page, 'B1');
  await shows(page, '#banner.FAIL', 'FAIL');
  const value = bench.runs()[0].items.luminance.value.toFixed(2);
  assert.deepEqual(await page.locator('#banner td').allTextContents(), ['luminance', `${value} cd/m2`, '200', '-', 'FAIL']);
  await page.keyboard.press('F8');
  await shows(page, '#banner', /不合格.*量測值.*亮度/);
  await page.keyboard.press('F8');
  await page.reload();
  await shows(page, '#banner', /不合格.*测量值/);
});

await onBench('a bench error looks unlike a failure, and the next scan recovers', async (bench) => {
  const port = path.join(bench.folder, 'port');
  const plugIn = async () => {
    const [meter, address] = await bench.start('emulate', 'ca210');
    fs.rmSync(port, { force: true });
    fs.symlinkSync(address.replace('serial:', ''), port);
    return meter;
  };
  const meter = await plugIn();
  const station = `[station]\nwarmup = upstream\nunattended = true\n[meter]\ndriver = ca210\naddress = serial:${port}\ncalibration_due = 2999-01-01\n`;
  const page = await bench.serve('--station', bench.write('s.ini', station), ...JOB, '--only', 'luminance');
  await shows(page, '#side-instruments', 'ready');
  await shows(page, '#side-calibration', '2999-01-01');
  await bench.stop(meter);
  fs.rmSync(port);
  await scan(page, 'A');
  await shows(page, '#banner.ERROR', /BENCH ERROR.*no verdict.*Check the cables/);
  await shows(page, '#side-instruments', 'FAULT');
  await plugIn();
  await scan(page, 'A');
  await shows(page, '#banner.PASS', /attempt 1.*PARTIAL/);
  await shows(page, '#side-instruments', 'ready');
  assert.deepEqual(bench.runs().map((run) => run.verdict), ['ERROR', 'PASS']);
  await page.keyboard.press('F2');
  await page.locator('#setup-plan option', { hasText: 'luminance' }).waitFor({ state: 'attached' });
  await page.fill('#setup-lot', 'L2');
  await page.click('#setup-start');
  await shows(page, '#job', 'L2 · Ann · custom');
});

await onBench('a manual probe is led by keyboard alone, and no stray scan answers', async (bench) => {
  const station = bench.write('s.ini', `[station]\nwarmup = upstream\n${simulated('meter', 'pattern')}`);
  const page = await bench.serve('--station', station, ...JOB, '--only', 'uniformity', '--fast');
  await scan(page, 'A');
  await shows(page, '#banner.question', '0-CAL');
  for (const stray of [[...'B123', 'Enter'], ['Enter', ...'B 1', 'Enter', 'Enter'], ['Escape', ...'B1', 'Tab']]) {
    await page.waitForTimeout(300);
    await burst(page, ...stray);
  }
  await shows(page, '#hint', 'Scan ignored');
  await press(page, '7');
  await press(page, 'Enter');
  await page.waitForTimeout(400);
  assert.match(await page.textContent('#banner h1'), /0-CAL/);
  await press(page, 'Enter');
  await shows(page, '#banner.question', 'MEAS');
  await press(page, ' ');
  const places = [];
  for (let read = 0; read < 9; read++) {
    await page.waitForFunction((count) => document.querySelector('#banner.question .lead') && document.querySelectorAll('#picture .read').length === count, read);
    assert.equal(await page.locator('#picture .next').count(), 1);
    await shows(page, '#in-hand', /^A · Measuring \d+ of/);
    places.push(await page.textContent('#banner .lead'));
    await press(page, read % 2 ? ' ' : 'Enter');
  }
  await shows(page, '#banner.PASS', 'PASS');
  assert.equal(new Set(places).size, 9);
  assert.ok(places.includes('47.7 mm from the left, 26.8 mm from the top'));
  assert.deepEqual(bench.runs().map((run) => run.serial), ['A']);
});

await onBench('a reload, a second tab and a closed page lose nothing, and a double scan starts one run', async (bench) => {
  const page = await bench.serve(...SIM, '--only', 'uniformity');
  await scan(page, 'A');
  await scan(page, 'A');
  await page.locator('#picture .read').nth(1).waitFor();
  await page.reload();
  await page.locator('#banner.working').waitFor();
  assert.ok(await page.locator('#picture .read').count() >= 2);
  const second = await bench.open();
  await page.close();
  await shows(second, '#banner.PASS', 'A');
  await scan(second, 'B');
  await shows(second, '#banner', 'Measuring');
  await press(second, 'Escape');
  await shows(second, '#banner.ERROR', 'ABORTED');
  await shows(second, '#side-latest', 'BABORTED');
  assert.deepEqual(bench.runs().map((run) => [run.serial, run.verdict]), [['A', 'PASS'], ['B', 'ERROR']]);
  await bench.stop(bench.server);
  await second.locator('#offline:visible').waitFor();
  await bench.serve(...SIM, '--port', new URL(bench.url).port);
  await second.locator('#offline').waitFor({ state: 'hidden' });
  await shows(second, '#figures', 'Units1');
});

await onBench('a retest takes its reason from one key', async (bench) => {
  bench.call('run', ...SIM, '--serial', 'A');
  const page = await bench.serve(...SIM, '--fast');
  await scan(page, 'A');
  await shows(page, '#banner.question', /tested again.*passed already/);
  await press(page, 'Escape');
  await shows(page, '#banner.refused', 'NOT TESTED');
  await scan(page, 'A');
  await shows(page, '#banner.question', 'tested again');
  await press(page, '3');
  await shows(page, '#banner.PASS', 'attempt 2');
  assert.deepEqual([bench.runs()[1].retest.reason, await page.inputValue('#scan')], ['Audit', '']);
});

await onBench('a known bad golden unit that fails shows a good bench, and one that passes blocks it', async (bench) => {
  bench.call('golden', 'add', '--station', 'sim', '--model', 'M215HW03', '--serial', 'G', '--bad', '--defect', 'dim');
  const page = await bench.serve(...SIM, '--fast', '--defect', 'dim');
  await scan(page, 'G');
  await shows(page, '#banner', 'BENCH IS GOOD');
  await shows(page, '#figures', 'Units0');
  const drifted = await bench.serve(...SIM, '--fast');
  await scan(drifted, 'G');
  await shows(drifted, '#banner.ERROR', 'BENCH DRIFTED');
  await shows(drifted, '#side-golden', 'test it now');
  await scan(drifted, 'A');
  await shows(drifted, '#banner.refused', /Call an engineer.*has drifted/);
});

await onBench('the rack counts down, and a stopped line waits for a key', async (bench) => {
  const rack = bench.write('r.ini', `[station]\nwarmup = rack\nunattended = true\n${simulated('meter')}`);
  const page = await bench.serve('--station', rack, ...JOB, '--fast');
  await page.keyboard.press('F9');
  await scan(page, 'R1');
  await shows(page, '#side-rack', /R129:5\d/);
  await page.keyboard.press('F9');
  await scan(page, 'R1');
  await shows(page, '#banner.refused', 'still warming up');
  const strict = bench.write('s.ini', `[station]\nunattended = true\n[line]\nstop_after_like_failures = 1\n${simulated('meter')}`);
  const other = await bench.serve('--station', strict, ...JOB, '--fast', '--only', 'luminance', '--defect', 'dim');
  await scan(other, 'A');
  await shows(other, '#banner.FAIL #stopped', 'in a row failed on luminance');
  await scan(other, 'B');
  await press(other, 'Enter');
  await other.locator('#stopped').waitFor({ state: 'detached' });
  assert.equal(bench.runs().length, 1);
});

await onBench('a serial with markup stays text, and an engineer gets its plots and its PDF', async (bench) => {
  const serial = '<img src=x onerror="alert(1)">&lt;/../#?';
  const page = await bench.serve(...SIM, '--fast');
  await scan(page, serial);
  await page.locator('#banner.PASS').waitFor();
  assert.equal(await page.textContent('#result-serial'), serial);
  await page.keyboard.press('F4');
  await shows(page, '#findings h2', '1 units');
  await fetch(`${bench.url}api/units`, { method: 'POST', body: '{"serial":"B"}' });
  await shows(page, '#findings h2', '2 units');
  const isDrawn = () => document.querySelector('#findings img')?.naturalWidth > 0;
  await page.waitForFunction(isDrawn);
  await scan(page, serial);
  await shows(page, '#findings h2', `${serial}, attempt 1`);
  await page.waitForFunction(isDrawn);
  assert.equal(await page.locator('img').count(), 1);
  const [file] = await Promise.all([page.waitForEvent('download'), page.click('text=Certificate')]);
  assert.match(file.suggestedFilename(), /^[\w.-]+unit\.pdf$/);
  assert.ok(execFileSync('pdftotext', ['-layout', await file.path(), '-'], { encoding: 'utf8' }).includes('<img src=x'));
  await page.click('#show-limits');
  await shows(page, '#findings tr', /white_x0\.2830\.3130\.343/);
});

await onBench('an open failure is shown, and a supervisor allows a retest of just that', async (bench) => {
  for (let attempt = 0; attempt < 2; attempt++) assert.throws(() => bench.call('run', ...SIM, '--serial', 'A', '--defect', 'dark_corner'));
  execFileSync(process.env.PANELBENCH, ['supervisor', 'add', 'Lee'], { ...bench.options, input: '4829\n', stdio: 'pipe' });
  const page = await bench.serve(...SIM, '--fast', '--only', 'luminance');
  await scan(page, 'A');
  await shows(page, '#banner.FAIL #standing', /earlier test: uniformity/);
  assert.throws(() => bench.call('run', ...SIM, '--serial', 'A', '--only', 'uniformity', '--defect', 'dark_corner'));
  await fetch(`${bench.url}api/job`, { method: 'POST', body: '{"model":"M215HW03","operator":"Ann"}' });
  await shows(page, '#banner.idle', 'Scan a panel');
  await page.keyboard.press('F7');
  await scan(page, 'A');
  await shows(page, '#banner.question', 'tested again');
  await press(page, '2');
  await page.locator('#pin:focus').waitFor();
  await scan(page, '1111');
  await shows(page, '#banner.question', /not accepted.*Tries left: 4/);
  await scan(page, '4829');
  await shows(page, '#banner.PASS', 'attempt 5');
  const run = bench.runs()[4];
  assert.deepEqual([run.retest.by, run.retest.reason, Object.keys(run.items)], ['Lee', 'Reworked', ['uniformity']]);
});

await onBench('a stale key is no part of a scan, and one key confirms a dead panel', async (bench) => {
  const page = await bench.serve(...SIM, '--fast', '--defect', 'no_light');
  await page.keyboard.press('7');
  await page.waitForTimeout(1100);
  await scan(page, '0012002');
  await shows(page, '#banner.ERROR', 'The panel is dead');
  await press(page, 'Delete');
  await shows(page, '#banner.FAIL', /0012002.*confirmed/);
  await page.keyboard.press('F4');
  await page.click('#not-passed button');
  await shows(page, '#findings .standing', /0012002.*stands FAIL: no_light/);
  assert.deepEqual(bench.runs().map((run) => [run.serial, run.standing]), [['0012002', 'UNTESTED'], ['0012002', 'FAIL']]);
});

await onBench('the worst point is marked, a colour is drawn against its box, and a plan that cannot pass is told at once', async (bench) => {
  const page = await bench.serve(...SIM, '--fast', '--defect', 'dark_corner,white_shift');
  await scan(page, 'A');
  await page.locator('#picture .color-box').waitFor();
  const figures = (await page.locator('#picture .read text').allTextContents()).filter(Boolean).map(Number);
  assert.equal(figures.length, 9);
  assert.equal(Number(await page.textContent('#picture g.worst text')), Math.min(...figures));
  const [box, point] = await Promise.all(['rect.limits', 'circle.worst'].map((part) => page.locator(`.color-box ${part}`).boundingBox()));
  const [x, y] = [point.x + point.width / 2 - box.x, point.y + point.height / 2 - box.y];
  assert.ok(x < 0 || x > box.width || y < 0 || y > box.height);
  const other = await bench.serve('--station', bench.write('s.ini', simulated('meter', 'pattern')), ...JOB, '--fast');
  await shows(other, '#unmeasurable', /cannot measure: response/);
});

await test('a scan is told from what was typed before it', () => {
  assert.equal(scanIn('7AB1', [0, 3000, 3010, 3020, 3030]), 'AB1');
  assert.equal(scanIn('7AB1', [0, 500, 510, 520, 530]), null);
  assert.equal(scanIn('7AB1', [0, 3000, 3120, 3240, 3400]), '7AB1');
  assert.equal(scanIn('7AB1', [0, 10, 20, 30, 5000]), '7AB1');
});

await test('every string has three languages with the same values in them', () => {
  for (const [key, texts] of Object.entries(STRINGS)) {
    const holes = texts.map((text) => (text.match(/\{\w+\}/g) ?? []).sort().join());
    assert.ok(texts.length === 3 && texts.every(Boolean) && new Set(holes).size === 1, key);
  }
});

await browser.close();
