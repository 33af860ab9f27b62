/* Response times and flicker from one waveform file. */
#include "common/text/text.h"
#include "station/analysis/flicker_doubts.h"
#include "station/cli/commands/files/analyze_shared.h"
#include "station/cli/commands/files/commands.h"
#include "station/cli/text_table.h"
#include "station/plots/signal_plots.h"

#include <math.h>

/* A record that is refused is the one that most needs a look. */
static bool refuse(const PbInvocation *invocation, const PbWaveform *waveform, PbDetector detector,
                   GError **error) {
    g_prefix_error(error, "%s: ", invocation->operand);
    if (pb_invocation_has(invocation, "plot"))
        pb_analyze_save_plots(invocation,
                              pb_plot_waveform("The record, which was refused", waveform, detector),
                              NULL, NULL, NULL);
    return false;
}

static json_t *response_to_json(const PbResponse *response) {
    json_t *const edges = json_array();
    for (guint i = 0; i < response->edges->len; i++) {
        const PbEdge *const edge = &g_array_index(response->edges, PbEdge, i);
        json_array_append_new(
            edges, json_pack("{ss so so so so}", "direction", edge->up ? "up" : "down", "time_ms",
                             pb_json_rounded(edge->time_ms, 6), "overshoot_percent",
                             pb_json_rounded(edge->overshoot_percent, 1), "start_ms",
                             pb_json_rounded(1000 * edge->start_s, 4), "ripple_hz",
                             pb_json_rounded(edge->ripple_hz > 0 ? edge->ripple_hz : NAN, 1)));
    }
    return json_pack("{so so so so so}", "edges", edges, "up_ms",
                     pb_json_rounded(response->up.mean_ms, 6), "down_ms",
                     pb_json_rounded(response->down.mean_ms, 6), "up_stdev_ms",
                     pb_json_rounded(response->up.stdev_ms, 6), "down_stdev_ms",
                     pb_json_rounded(response->down.stdev_ms, 6));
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
    g_autoptr(PbWaveform) waveform = pb_analyze_load_waveform(invocation, &detector, error);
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
    if (!pb_analyze_print_json(invocation, response_to_json(response)))
        print_response(response);
    return !pb_invocation_has(invocation, "plot") ||
           pb_analyze_save_plots(
               invocation, pb_plot_response(waveform, detector, response),
               pb_plot_edge(waveform, detector, response, true, response->up.mean_ms),
               pb_plot_edge(waveform, detector, response, false, response->down.mean_ms), error);
}

static void warn_of_flicker(const PbInvocation *invocation, const PbFlicker *flicker,
                            PbFlickerMethod method) {
    g_autoptr(GArray) doubts = pb_flicker_doubts(flicker, method);
    for (guint i = 0; i < doubts->len; i++)
        pb_text_add_once(invocation->decoding.warnings, "%s",
                         g_array_index(doubts, PbFlickerDoubt, i).text);
}

static void add_flicker_row(PbTextTable *table, const PbFlicker *flicker, PbFlickerMethod method) {
    const bool is_fma = method == PB_FLICKER_FMA;
    const double hz = pb_flicker_hz(flicker, method);
    g_autofree char *where = is_fma      ? g_strdup("of all that is slower than PWM")
                             : isnan(hz) ? g_strdup("the record is too short")
                                         : g_strdup_printf("at %s Hz", pb_fixed(hz, 2).text);
    pb_text_table_row(table, PB_FLICKER_METHOD_NAMES[method],
                      pb_flicker_is_at_floor(flicker, method) ? "at most" : "",
                      pb_fixed(pb_flicker_value(flicker, method), 2).text, is_fma ? "%" : "dB",
                      where);
}

static void print_flicker(const PbInvocation *invocation, const PbFlicker *flicker,
                          PbFlickerMethod chosen) {
    const PbFlickerMethod in_db = chosen == PB_FLICKER_FMA ? PB_FLICKER_RMS : chosen;
    json_t *const json =
        json_pack("{so so ss sb so}", "hz", pb_json_rounded(pb_flicker_hz(flicker, in_db), 2), "db",
                  pb_json_rounded(pb_flicker_value(flicker, in_db), 2), "method",
                  PB_FLICKER_METHOD_NAMES[in_db], "at_most", pb_flicker_is_at_floor(flicker, in_db),
                  "jeita_hz", pb_json_rounded(flicker->jeita_hz, 2));
    g_autoptr(PbTextTable) table = pb_text_table_new("lrrll");
    pb_text_table_row(table, "frequency", "", pb_fixed(flicker->hz, 2).text, "Hz", "");
    for (PbFlickerMethod method = 0; PB_FLICKER_METHOD_NAMES[method]; method++) {
        g_autofree char *key = g_strconcat(PB_FLICKER_METHOD_NAMES[method],
                                           method == PB_FLICKER_FMA ? "_percent" : "_db", NULL);
        json_object_set_new(json, key, pb_json_rounded(pb_flicker_value(flicker, method), 2));
        if (method == chosen || !pb_invocation_has(invocation, "method"))
            add_flicker_row(table, flicker, method);
    }
    warn_of_flicker(invocation, flicker, in_db);
    if (chosen == PB_FLICKER_FMA || !pb_invocation_has(invocation, "method"))
        warn_of_flicker(invocation, flicker, PB_FLICKER_FMA);
    if (!pb_analyze_print_json(invocation, json))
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
    g_autoptr(PbWaveform) waveform = pb_analyze_load_waveform(invocation, &detector, error);
    if (!waveform)
        return false;
    if (!pb_flicker_analyze(waveform, detector, hz, &flicker, error))
        return refuse(invocation, waveform, detector, error);
    if (hz == 0 && flicker.pwm_hz > 0)
        pb_text_add_once(invocation->decoding.warnings,
                         "A stronger component at %s Hz was taken for the backlight's PWM. If it "
                         "is the flicker, give its frequency with --hz.",
                         pb_fixed(flicker.pwm_hz, 1).text);
    print_flicker(invocation, &flicker, (PbFlickerMethod)method);
    return !pb_invocation_has(invocation, "plot") ||
           pb_analyze_save_plots(invocation, pb_plot_waveform("The record", waveform, detector),
                                 pb_plot_flicker(waveform, detector, &flicker, NAN), NULL, error);
}
