/* One file, no store. */
#include "common/text/text.h"
#include "reports/charts/chromaticity.h"
#include "station/analysis/viewing.h"
#include "station/cli/commands/files/commands.h"
#include "station/cli/text_table.h"
#include "station/input/spectrum_file.h"
#include "station/input/viewing_file.h"
#include "station/plots/signal_plots.h"

#include <math.h>

static json_t *rounded(double value, int decimals) {
    return pb_json_number(isfinite(value) ? pb_round(value, decimals) : NAN);
}

static PbWaveform *load_waveform(PbInvocation *invocation, PbDetector *detector, GError **error) {
    PbWaveformChoice choice;
    PbImageFormat format = PB_PNG;
    if (!pb_invocation_detector(invocation, detector, error) ||
        !pb_invocation_waveform_choice(invocation, &choice, error) ||
        (pb_invocation_has(invocation, "plot") &&
         !pb_image_format_of(pb_invocation_text(invocation, "plot"), &format, error)))
        return NULL;
    return pb_waveform_load(invocation->operand, choice, &invocation->decoding, error);
}

/* Takes over up to three plots, of which any but the first may be NULL. */
static bool save_plots(const PbInvocation *invocation, PbPlot *first, PbPlot *second, PbPlot *third,
                       GError **error) {
    g_autoptr(GPtrArray) plots = pb_plots_new();
    PbPlot *const given[] = {first, second, third};
    for (size_t i = 0; i < G_N_ELEMENTS(given); i++)
        if (given[i])
            g_ptr_array_add(plots, given[i]);
    return pb_plots_save(plots, pb_invocation_text(invocation, "plot"), error);
}

/* A record that is refused is the one that most needs a look. */
static bool refuse(const PbInvocation *invocation, const PbWaveform *waveform, PbDetector detector,
                   GError **error) {
    g_prefix_error(error, "%s: ", invocation->operand);
    if (pb_invocation_has(invocation, "plot"))
        save_plots(invocation,
                   pb_plot_waveform("The record, which was refused", waveform, detector), NULL,
                   NULL, NULL);
    return false;
}

/* Takes the object over, and adds the warnings. False if text is wanted instead. */
static bool print_as_json(const PbInvocation *invocation, json_t *json) {
    g_autoptr(json_t) owned = json;
    json_object_set_new(owned, "warnings", pb_json_strings(invocation->decoding.warnings));
    if (pb_invocation_has(invocation, "json"))
        pb_print_json(g_steal_pointer(&owned));
    return !owned;
}

static json_t *response_to_json(const PbResponse *response) {
    json_t *const edges = json_array();
    for (guint i = 0; i < response->edges->len; i++) {
        const PbEdge *const edge = &g_array_index(response->edges, PbEdge, i);
        json_array_append_new(edges,
                              json_pack("{ss so so so so}", "direction", edge->up ? "up" : "down",
                                        "time_ms", rounded(edge->time_ms, 6), "overshoot_percent",
                                        rounded(edge->overshoot_percent, 1), "start_ms",
                                        rounded(1000 * edge->start_s, 4), "ripple_hz",
                                        rounded(edge->ripple_hz > 0 ? edge->ripple_hz : NAN, 1)));
    }
    return json_pack("{so so so so so}", "edges", edges, "up_ms", rounded(response->up.mean_ms, 6),
                     "down_ms", rounded(response->down.mean_ms, 6), "up_stdev_ms",
                     rounded(response->up.stdev_ms, 6), "down_stdev_ms",
                     rounded(response->down.stdev_ms, 6));
}

static void print_response(const PbResponse *response) {
    g_autoptr(PbTextTable) table = pb_text_table_new("lrrrrrr");
    pb_text_table_row(table, "10 to 90 %", "edges", "mean ms", "min", "max", "deviation",
                      "overshoot %");
    double ripple_hz = 0;
    for (int up = 1; up >= 0; up--) {
        const PbEdgeSummary *const edges = up ? &response->up : &response->down;
        const int decimals = edges->mean_ms < 0.1 ? 6 : edges->mean_ms < 1 ? 3 : 2;
        double overshoot = NAN;
        for (guint i = 0; i < response->edges->len; i++) {
            const PbEdge *const edge = &g_array_index(response->edges, PbEdge, i);
            overshoot = edge->up == up ? fmax(overshoot, edge->overshoot_percent) : overshoot;
            ripple_hz = fmax(ripple_hz, edge->ripple_hz);
        }
        pb_text_table_row(
            table, up ? "up (brighter)" : "down (darker)", pb_short((double)edges->count).text,
            pb_fixed(edges->mean_ms, decimals).text, pb_fixed(edges->min_ms, decimals).text,
            pb_fixed(edges->max_ms, decimals).text, pb_fixed(edges->stdev_ms, decimals).text,
            pb_fixed(overshoot, 1).text);
    }
    pb_text_table_print(table, stdout, "");
    if (ripple_hz > 0)
        printf("Ripple at %s Hz was divided out.\n", pb_fixed(ripple_hz, 0).text);
}

bool pb_command_analyze_response(PbInvocation *invocation, GError **error) {
    PbDetector detector;
    g_autoptr(PbWaveform) waveform = load_waveform(invocation, &detector, error);
    if (!waveform)
        return false;
    g_autoptr(PbResponse) response = pb_response_analyze(waveform, detector, error);
    if (!response)
        return refuse(invocation, waveform, detector, error);
    for (guint i = 0; i < response->warnings->len; i++)
        pb_text_add_once(invocation->decoding.warnings, "%s",
                         (const char *)response->warnings->pdata[i]);
    const PbWaveformSummary range = pb_waveform_summarize(waveform);
    if (!detector.invert && range.max - detector.dark < detector.dark - range.min)
        pb_text_add_once(invocation->decoding.warnings,
                         "The signal is negative. If more light makes it lower, "
                         "give --invert: up and down then change places.");
    if (!print_as_json(invocation, response_to_json(response)))
        print_response(response);
    return !pb_invocation_has(invocation, "plot") ||
           save_plots(invocation, pb_plot_response(waveform, detector, response),
                      pb_plot_edge(waveform, detector, response, true, response->up.mean_ms),
                      pb_plot_edge(waveform, detector, response, false, response->down.mean_ms),
                      error);
}

static void print_flicker(const PbInvocation *invocation, const PbFlicker *flicker,
                          PbFlickerMethod chosen) {
    const PbFlickerMethod in_db = chosen == PB_FLICKER_FMA ? PB_FLICKER_RMS : chosen;
    json_t *const json = json_pack("{so so ss}", "hz", rounded(flicker->hz, 2), "db",
                                   rounded(pb_flicker_value(flicker, in_db), 2), "method",
                                   PB_FLICKER_METHOD_NAMES[in_db]);
    g_autoptr(PbTextTable) table = pb_text_table_new("lrl");
    pb_text_table_row(table, "frequency", pb_fixed(flicker->hz, 2).text, "Hz");
    for (PbFlickerMethod method = 0; PB_FLICKER_METHOD_NAMES[method]; method++) {
        const bool is_fma = method == PB_FLICKER_FMA;
        const double value = pb_flicker_value(flicker, method);
        g_autofree char *key =
            g_strconcat(PB_FLICKER_METHOD_NAMES[method], is_fma ? "_percent" : "_db", NULL);
        json_object_set_new(json, key, rounded(value, 2));
        if (method == chosen || !pb_invocation_has(invocation, "method"))
            pb_text_table_row(table, PB_FLICKER_METHOD_NAMES[method], pb_fixed(value, 2).text,
                              is_fma ? "%" : "dB");
    }
    if (!print_as_json(invocation, json))
        pb_text_table_print(table, stdout, "");
}

bool pb_command_analyze_flicker(PbInvocation *invocation, GError **error) {
    double hz = 0;
    int method = PB_FLICKER_RMS;
    if (!pb_invocation_number(invocation, "hz", (PbRange){0.1, 1e6}, &hz, error) ||
        !pb_invocation_choice(invocation, "method", PB_FLICKER_METHOD_NAMES, &method, error))
        return false;
    PbDetector detector;
    PbFlicker flicker;
    g_autoptr(PbWaveform) waveform = load_waveform(invocation, &detector, error);
    if (!waveform)
        return false;
    if (!pb_flicker_analyze(waveform, detector, hz, &flicker, error))
        return refuse(invocation, waveform, detector, error);
    if (flicker.stray_hz > 0)
        pb_text_add_once(invocation->decoding.warnings,
                         "A stronger component lies at %s Hz. Check the frame rate.",
                         pb_fixed(flicker.stray_hz, 1).text);
    if (flicker.clipped)
        pb_text_add_once(invocation->decoding.warnings,
                         "The record is clipped or dead flat, which hides flicker.");
    print_flicker(invocation, &flicker, (PbFlickerMethod)method);
    return !pb_invocation_has(invocation, "plot") ||
           save_plots(invocation, pb_plot_waveform("The record", waveform, detector),
                      pb_plot_flicker(waveform, detector, &flicker, NAN), NULL, error);
}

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
            is_fixed ? rounded(figure->value, figure->decimals + 2)
                     : pb_json_number(g_ascii_strtod(pb_short(figure->value).text, NULL)));
        pb_text_table_row(
            table, figure->key,
            (is_fixed ? pb_fixed(figure->value, figure->decimals) : pb_short(figure->value)).text,
            figure->unit);
    }
    if (!print_as_json(invocation, json))
        pb_text_table_print(table, stdout, "");
}

bool pb_command_analyze_waveform(PbInvocation *invocation, GError **error) {
    PbDetector detector;
    g_autoptr(PbWaveform) waveform = load_waveform(invocation, &detector, error);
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
           save_plots(invocation, pb_plot_waveform("The record", waveform, detector), NULL, NULL,
                      error);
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

bool pb_command_analyze_spectrum(PbInvocation *invocation, GError **error) {
    const char *channel = NULL;
    if (!pb_invocation_label(invocation, "channel", &channel, error))
        return false;
    g_autoptr(PbSpectrum) spectrum =
        pb_spectrum_load(invocation->operand, channel, &invocation->decoding, error);
    if (!spectrum)
        return false;
    const PbLight light = pb_spectrum_light(spectrum);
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
                              {"duv", temperature.duv, 4, ""}};
    print_figures(invocation, figures, G_N_ELEMENTS(figures));
    return !pb_invocation_has(invocation, "plot") ||
           save_plots(invocation, pb_plot_spectrum(spectrum), plot_chromaticity(light.xy), NULL,
                      error);
}

/* Whether the direction gave an angle. */
static bool add_angle(PbInvocation *invocation, const GPtrArray *readings, PbDirection direction,
                      int contrast, json_t *json, PbTextTable *table) {
    g_autoptr(GArray) points = pb_viewing_points(readings, direction);
    g_autofree char *name =
        g_strdup_printf("view_%s_cr%d", PB_DIRECTION_NAMES[direction], contrast);
    g_autoptr(GError) refusal = NULL;
    PbViewingAngle angle = {NAN, false};
    if (!pb_viewing_angle(points, contrast, &angle, &refusal))
        pb_text_add_once(invocation->decoding.warnings, "%s: %s", PB_DIRECTION_NAMES[direction],
                         refusal->message);
    json_object_set_new(json, name, rounded(angle.angle_deg, 1));
    if (angle.at_least)
        json_array_append_new(json_object_get(json, "at_least"), json_string(name));
    pb_text_table_row(table, name, angle.at_least ? "at least" : "",
                      pb_fixed(angle.angle_deg, 1).text, "deg");
    return !refusal;
}

bool pb_command_analyze_viewing(PbInvocation *invocation, GError **error) {
    g_autoptr(GPtrArray) readings = pb_readings_new();
    if (!pb_viewing_load(invocation->operand, &invocation->decoding, readings, error))
        return false;
    g_autoptr(json_t) json = json_pack("{s[]}", "at_least");
    g_autoptr(PbTextTable) table = pb_text_table_new("lrrl");
    bool has_an_angle = false;
    for (int i = 0; i < 2 * PB_DIRECTION_COUNT; i++)
        has_an_angle |= add_angle(invocation, readings, (PbDirection)(i % PB_DIRECTION_COUNT),
                                  i < PB_DIRECTION_COUNT ? 10 : 5, json, table);
    if (!has_an_angle)
        return pb_fail_at(error, invocation->operand, 0,
                          "the table gives no angle in any direction.");
    if (!print_as_json(invocation, g_steal_pointer(&json)))
        pb_text_table_print(table, stdout, "");
    PbPlot *const plot = pb_invocation_has(invocation, "plot") ? pb_plot_viewing(readings) : NULL;
    return !plot || save_plots(invocation, plot, NULL, NULL, error);
}
