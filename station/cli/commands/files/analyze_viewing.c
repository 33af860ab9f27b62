/* Viewing angles from one table. */
#include "common/text/text.h"
#include "station/analysis/viewing.h"
#include "station/cli/commands/files/analyze_shared.h"
#include "station/cli/commands/files/commands.h"
#include "station/cli/text_table.h"
#include "station/input/viewing_file.h"
#include "station/plots/contrast_map.h"
#include "station/plots/signal_plots.h"

#include <math.h>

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
    json_object_set_new(json, name, pb_json_rounded(angle.angle_deg, 1));
    if (angle.at_least)
        json_array_append_new(json_object_get(json, "at_least"), json_string(name));
    pb_text_table_row(table, name, angle.at_least ? "at least" : "",
                      pb_fixed(angle.angle_deg, 1).text, "deg");
    return !refusal;
}

/* A table of a few azimuths has no map. */
static bool save_plot(const PbInvocation *invocation, const GArray *samples,
                      const GPtrArray *readings, GError **error) {
    g_autoptr(PbContrastField) field = pb_contrast_field_new(samples);
    g_autoptr(PbPlot) sections = pb_plot_viewing(readings);
    if (field)
        return pb_contrast_map_save(field, sections, pb_invocation_text(invocation, "plot"), error);
    return !sections ||
           pb_analyze_save_plots(invocation, g_steal_pointer(&sections), NULL, NULL, error);
}

bool pb_command_analyze_viewing(PbInvocation *invocation, GError **error) {
    g_autoptr(PbTable) file =
        pb_table_open(invocation->operand, &PB_VIEWING_TABLE, &invocation->decoding, error);
    g_autoptr(GArray) samples = file ? pb_viewing_samples(file, error) : NULL;
    g_autoptr(GPtrArray) readings = pb_readings_new();
    if (!samples || !pb_viewing_add_readings(samples, pb_table_name(file), readings, error))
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
    if (!pb_analyze_print_json(invocation, g_steal_pointer(&json)))
        pb_text_table_print(table, stdout, "");
    return !pb_invocation_has(invocation, "plot") ||
           save_plot(invocation, samples, readings, error);
}
