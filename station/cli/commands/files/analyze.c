/* What one waveform file or one spectrum holds. */
#include "common/text/text.h"
#include "reports/charts/chromaticity.h"
#include "station/cli/commands/files/analyze_shared.h"
#include "station/cli/commands/files/commands.h"
#include "station/cli/text_table.h"
#include "station/input/spectrum_file.h"
#include "station/plots/signal_plots.h"

#include <math.h>

typedef struct {
    const char *key;
    double value;
    int decimals; /* negative for seven significant digits */
    const char *unit;
} Figure;

static void print_figures(const PbInvocation *invocation, const Figure *figures, size_t count) {
    json_t *const json = json_object();
    g_autoptr(PbTextTable) table = pb_text_table_new("lrl");
    for (const Figure *figure = figures; figure < figures + count; figure++) {
        const bool is_fixed = figure->decimals >= 0;
        json_object_set_new(
            json, figure->key,
            is_fixed ? pb_json_rounded(figure->value, figure->decimals + 2)
                     : pb_json_number(g_ascii_strtod(pb_short(figure->value).text, NULL)));
        pb_text_table_row(
            table, figure->key,
            (is_fixed ? pb_fixed(figure->value, figure->decimals) : pb_short(figure->value)).text,
            figure->unit);
    }
    if (!pb_analyze_print_json(invocation, json))
        pb_text_table_print(table, stdout, "");
}

bool pb_command_analyze_waveform(PbInvocation *invocation, GError **error) {
    PbDetector detector;
    g_autoptr(PbWaveform) waveform = pb_analyze_load_waveform(invocation, &detector, error);
    if (!waveform)
        return false;
    const PbWaveformSummary range = pb_waveform_summarize(waveform);
    const Figure figures[] = {{"samples", (double)waveform->count, 0, ""},
                              {"rate_hz", waveform->rate_hz, -1, ""},
                              {"seconds", pb_waveform_seconds(waveform), -1, ""},
                              {"mean", range.mean, -1, ""},
                              {"min", range.min, -1, ""},
                              {"max", range.max, -1, ""}};
    print_figures(invocation, figures, G_N_ELEMENTS(figures));
    return !pb_invocation_has(invocation, "plot") ||
           pb_analyze_save_plots(invocation, pb_plot_waveform("The record", waveform, detector),
                                 NULL, NULL, error);
}

static PbPlot *plot_chromaticity(PbChromaticity xy) {
    PbPlot *const plot = pb_chromaticity_plot("CIE 1931", NULL);
    g_autofree char *text =
        g_strdup_printf("%s, %s", pb_fixed(xy.x, 4).text, pb_fixed(xy.y, 4).text);
    plot->x = (PbRange){-0.7, 1.5}; /* keeps its shape in a wide box */
    pb_plot_point(pb_plot_series(plot, PB_PLOT_DOTS, PB_INK_BLACK), xy.x, xy.y);
    pb_plot_label(plot, (PbPoint){xy.x, xy.y}, PB_INK_BLACK, text);
    return plot;
}

static PbPlot *plot_spectrum(const PbSpectrumFile *file) {
    PbPlot *const plot = pb_plot_spectrum(file->spectrum);
    g_free(plot->title);
    g_free(plot->y_label);
    plot->title = g_strconcat("Spectral ", file->quantity, NULL);
    plot->y_label = g_strdup(file->unit);
    return plot;
}

bool pb_command_analyze_spectrum(PbInvocation *invocation, GError **error) {
    PbSpectrumChoice choice = {0};
    if (!pb_invocation_label(invocation, "channel", &choice.channel, error) ||
        !pb_invocation_label(invocation, "unit", &choice.unit, error))
        return false;
    g_autoptr(PbSpectrumFile) file =
        pb_spectrum_load(invocation->operand, choice, &invocation->decoding, error);
    if (!file)
        return false;
    const PbLight light = file->light;
    if (isnan(light.xy.x))
        return pb_fail_at(error, invocation->operand, 0,
                          "the spectrum holds no light. Check the column.");
    const PbChromaticity uv = pb_uv_from_xy(light.xy);
    const PbTemperature temperature = pb_temperature_from_xy(light.xy);
    const Figure figures[] = {{"Lv", light.luminance_cd_m2, 2, "cd/m2"},
                              {"x", light.xy.x, 4, ""},
                              {"y", light.xy.y, 4, ""},
                              {"u_prime", uv.x, 4, ""},
                              {"v_prime", uv.y, 4, ""},
                              {"cct", temperature.cct_k, 0, "K"},
                              {"duv", temperature.duv, 4, ""},
                              {"illuminance", file->illuminance_lx, 2, "lx"}};
    print_figures(invocation, figures,
                  G_N_ELEMENTS(figures) - (isnan(file->illuminance_lx) ? 1 : 0));
    return !pb_invocation_has(invocation, "plot") ||
           pb_analyze_save_plots(invocation, plot_spectrum(file), plot_chromaticity(light.xy), NULL,
                                 error);
}
