#include "station/cli/commands/files/analyze_shared.h"
#include "common/text/text.h"

#include <math.h>

json_t *pb_json_rounded(double value, int decimals) {
    return pb_json_number(isfinite(value) ? pb_round(value, decimals) : NAN);
}

PbWaveform *pb_analyze_load_waveform(PbInvocation *invocation, PbDetector *detector,
                                     GError **error) {
    PbWaveformChoice choice;
    PbImageFormat format = PB_PNG;
    if (!pb_invocation_detector(invocation, detector, error) ||
        !pb_invocation_waveform_choice(invocation, &choice, error) ||
        (pb_invocation_has(invocation, "plot") &&
         !pb_image_format_of(pb_invocation_text(invocation, "plot"), &format, error)))
        return NULL;
    choice.time = pb_invocation_text(invocation, "time");
    return pb_waveform_load(invocation->operand, choice, &invocation->decoding, error);
}

bool pb_analyze_save_plots(const PbInvocation *invocation, PbPlot *first, PbPlot *second,
                           PbPlot *third, GError **error) {
    g_autoptr(GPtrArray) plots = pb_plots_new();
    PbPlot *const given[] = {first, second, third};
    for (size_t i = 0; i < G_N_ELEMENTS(given); i++)
        if (given[i])
            g_ptr_array_add(plots, given[i]);
    return pb_plots_save(plots, pb_invocation_text(invocation, "plot"), error);
}

bool pb_analyze_print_json(const PbInvocation *invocation, json_t *json) {
    g_autoptr(json_t) owned = json;
    json_object_set_new(owned, "warnings", pb_json_strings(invocation->decoding.warnings));
    if (invocation->decoding.notes)
        json_object_set_new(owned, "read", pb_json_strings(invocation->decoding.notes));
    if (pb_invocation_has(invocation, "json"))
        pb_print_json(g_steal_pointer(&owned));
    return !owned;
}
