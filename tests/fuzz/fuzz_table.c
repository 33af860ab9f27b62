/* Any bytes as each kind of table, and on through the analyses and the judge. */
#include "station/analysis/flicker.h"
#include "station/input/gauge_file.h"
#include "station/input/readings/readings_file.h"
#include "station/input/spectrum_file.h"
#include "station/input/viewing_file.h"
#include "tests/fuzz/target.h"
#include "tests/support/fixtures.h"

#include <math.h>
#include <string.h>

static void as_waveform(PbTable *table) {
    g_autoptr(PbWaveform) waveform =
        pb_waveform_from_table(table, (PbWaveformChoice){0}, NULL, NULL);
    if (!waveform)
        return;
    g_assert(isfinite(pb_waveform_summarize(waveform).mean) && waveform->rate_hz > 0);
    g_autoptr(PbResponse) response = pb_response_analyze(waveform, (PbDetector){0}, NULL);
    g_assert(!response || isfinite(fmax(response->up.mean_ms, response->down.mean_ms)));
    PbFlicker flicker;
    if (pb_flicker_analyze(waveform, (PbDetector){0}, 0, &flicker, NULL))
        g_assert(isfinite(flicker.amplitude));
}

static void as_readings(PbTable *table, const PbJob *job) {
    g_autoptr(GPtrArray) units =
        pb_readings_from_table(table, job->model, &(PbReadingsOptions){.serial = "A"}, NULL);
    for (guint i = 0; units && i < units->len; i++)
        pb_run_free(pb_run_judge(job, "A", ((PbUnitReadings *)units->pdata[i])->readings));
}

static void as_viewing(PbTable *table, const PbJob *job) {
    g_autoptr(GPtrArray) readings = pb_readings_new();
    if (pb_viewing_from_table(table, readings, NULL))
        pb_run_free(pb_run_judge(job, "A", readings));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static PbJob job;
    if (!job.model)
        job = (PbJob){shipped_model("M215HW03"), {"all", PB_ONLY(PB_PROCEDURE_COUNT) - 1}};
    g_autoptr(GBytes) raw = g_bytes_new(data, size);
    g_autoptr(GBytes) text = pb_text_decode("t", raw, NULL, NULL);
    g_autoptr(PbTable) table = text ? pb_table_new("none/t", text, &PB_READINGS_TABLE, NULL) : NULL;
    if (!table)
        return 0;
    as_waveform(table);
    pb_table_rewind(table);
    g_autoptr(PbSpectrumFile) spectrum = pb_spectrum_from_table(table, (PbSpectrumChoice){0}, NULL);
    if (spectrum)
        pb_temperature_from_xy(spectrum->light.xy);
    pb_table_rewind(table);
    g_autoptr(GPtrArray) gauges G_GNUC_UNUSED = pb_gauges_from_table(table, NULL, NULL);
    pb_table_rewind(table);
    as_viewing(table, &job);
    pb_table_rewind(table);
    /* A row may name a file, and the fuzzer is to open none: "none/" does not exist. */
    if (!memchr(data, '/', size) && !memchr(data, '\\', size))
        as_readings(table, &job);
    return 0;
}
