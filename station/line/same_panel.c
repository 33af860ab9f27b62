#include "station/line/same_panel.h"

#include "common/error.h"
#include "common/text/text.h"
#include "limits/drift.h"

#include <math.h>

/* Over a minute a lit panel and its meter keep within these. Two panels of one lot hardly do. */
static const double SAME_LUMINANCE = 0.008;
static const double SAME_BLACK = 0.03;
static const double SAME_XY = 0.0012;

/* So many figures must have agreed, over all the serials, before the line is stopped. */
enum { LEAST_FIGURES = 12, MOST_RETESTS = 4 };

static bool is_same_light(const PbReading *a, const PbReading *b, bool is_dark) {
    const double cd_m2 = a->light.luminance_cd_m2;
    return fabs(cd_m2 - b->light.luminance_cd_m2) <=
               (is_dark ? SAME_BLACK * fabs(cd_m2) + 0.003 : SAME_LUMINANCE * cd_m2) &&
           (is_dark ||
            !(hypot(a->light.xy.x - b->light.xy.x, a->light.xy.y - b->light.xy.y) > SAME_XY));
}

/* How many readings and items agree; 0 if any does not. */
static int count_agreeing(const PbRun *run, const PbRun *earlier) {
    int count = 0;
    for (guint i = 0; i < run->readings->len; i++) {
        const PbReading *const reading = run->readings->pdata[i];
        const PbReading *const twin = pb_readings_find(earlier->readings, &reading->what);
        if (reading->state != PB_READING_TAKEN || reading->what.kind != PB_READ_LIGHT || !twin ||
            twin->state != PB_READING_TAKEN)
            continue;
        const bool is_dark = reading->light.luminance_cd_m2 < 3;
        if (!is_same_light(reading, twin, is_dark))
            return 0;
        count += is_dark ? 1 : 2;
    }
    int items = 0;
    for (guint i = 0; i < run->items->len; i++) {
        const PbItem *const item = &g_array_index(run->items, PbItem, i);
        const PbItem *const twin = pb_run_item(earlier, item->name);
        if (twin && fabs(item->value - twin->value) > pb_item_usual_drift(item) / 2)
            return 0;
        items += twin && !isnan(item->value - twin->value);
    }
    /* Items are held more loosely, so they count for less. */
    return MAX(count, (items + 2) / 3);
}

bool pb_check_panel_changed(int limit, PbStore *store, PbRun *run, GError **error) {
    const PbFilter filter = {.station = run->station,
                             .origin = run->simulated ? PB_ONLY_SIMULATED : PB_ONLY_REAL,
                             .only_results = true,
                             .latest = (size_t)MAX(limit, LEAST_FIGURES) + MOST_RETESTS,
                             .is_brief = true};
    g_autoptr(GPtrArray) latest = pb_store_runs(store, &filter, PB_WITH_READINGS, error);
    g_autoptr(GPtrArray) serials = g_ptr_array_new_null_terminated(1, g_free, TRUE);
    int figures = 0;
    for (guint i = 0; latest && i < latest->len; i++) {
        const PbRun *const earlier = latest->pdata[i];
        const int agreeing = count_agreeing(run, earlier);
        const guint known = serials->len;
        if (agreeing == 0)
            break;
        if (!g_str_equal(earlier->serial, run->serial))
            pb_text_add_once(serials, "%s", earlier->serial);
        figures += serials->len > known ? agreeing : 0;
    }
    if (2 * figures < LEAST_FIGURES)
        return latest != NULL;
    g_autofree char *names = g_strjoinv(", ", (GStrv)serials->pdata);
    if ((int)serials->len + 1 >= limit && figures >= LEAST_FIGURES)
        return pb_fail(error, PB_ERROR_BLOCKED,
                       "the line is stopped: this panel reads the same as %s, so one panel seems "
                       "to have stayed on the fixture. Change the panel, and test again those "
                       "units that were not on it.",
                       names);
    pb_text_add_once(run->warnings,
                     "This panel reads the same as %s. Check that the panel was changed.", names);
    return true;
}
