#include "station/line/same_panel.h"

#include "common/error.h"
#include "common/text/text.h"
#include "limits/drift.h"

#include <math.h>

/* From one run to the next, a lit panel and an ordinary meter keep within these. Two panels of one
 * lot hardly do. */
static const double READING_SCATTER = 0.0045;
static const double BACKLIGHT_DRIFT = 0.005;
static const double XY_SCATTER = 0.0016;
static const double BLACK_SCATTER = 0.03;
static const double DARK_CD_M2 = 3;

/* Once a panel has been seen twice, it takes more than noise to make it another. */
static const double LENIENCE = 2.5;

/* So many figures must have agreed, over all the serials, before the line is stopped. */
enum { LEAST_FIGURES = 12, MOST_RETESTS = 4 };

static const PbProcedures NOT_BY_METER =
    PB_ONLY(PB_FLICKER) | PB_ONLY(PB_RESPONSE) | PB_ONLY(PB_GRAY_TO_GRAY) | PB_ONLY(PB_ELECTRICAL);

/* How two runs differ. */
typedef struct {
    int bright, dark; /* readings that both have */
    double sum, squares,
        xy_squares; /* over the bright ones: of the logarithms of their ratios, and of distances */
    double worst_dark; /* in what a black may differ by */
} Difference;

static Difference compare_readings(const PbRun *run, const PbRun *earlier) {
    Difference difference = {0};
    for (guint i = 0; i < run->readings->len; i++) {
        const PbReading *const reading = run->readings->pdata[i];
        const PbReading *const twin = pb_readings_find(earlier->readings, &reading->what);
        if (reading->state != PB_READING_TAKEN || reading->what.kind != PB_READ_LIGHT || !twin ||
            twin->state != PB_READING_TAKEN)
            continue;
        const PbLight now = reading->light;
        const PbLight then = twin->light;
        if (fmin(now.luminance_cd_m2, then.luminance_cd_m2) < DARK_CD_M2) {
            difference.dark++;
            difference.worst_dark = fmax(difference.worst_dark,
                                         fabs(now.luminance_cd_m2 - then.luminance_cd_m2) /
                                             (BLACK_SCATTER * fabs(now.luminance_cd_m2) + 0.003));
            continue;
        }
        difference.bright++;
        difference.sum += log(now.luminance_cd_m2 / then.luminance_cd_m2);
        difference.squares += pow(log(now.luminance_cd_m2 / then.luminance_cd_m2), 2);
        difference.xy_squares += fmax(pow(hypot(now.xy.x - then.xy.x, now.xy.y - then.xy.y), 2), 0);
    }
    return difference;
}

/* The largest difference, in what one panel may differ from itself by. A change of all readings
 * alike is the backlight's, and is weighed apart. */
static double distance_of(Difference difference) {
    const double count = fmax(difference.bright, 1);
    const double mean = difference.sum / count;
    const double scatter = sqrt(fmax(difference.squares / count - mean * mean, 0));
    const double chance = 1 + 2 / sqrt(count);
    return fmax(fmax(fabs(mean) / fmax(BACKLIGHT_DRIFT, 2 * READING_SCATTER / sqrt(count)),
                     difference.worst_dark),
                fmax(scatter / READING_SCATTER, sqrt(difference.xy_squares / count) / XY_SCATTER) /
                    chance);
}

/* The same over readings and items, and how many figures went into it. */
static double compare_runs(const PbRun *run, const PbRun *earlier, int *figures) {
    const Difference difference = compare_readings(run, earlier);
    double distance = distance_of(difference);
    int items = 0;
    for (guint i = 0; i < run->items->len; i++) {
        const PbItem *const item = &g_array_index(run->items, PbItem, i);
        const PbItem *const twin = pb_run_item(earlier, item->name);
        const PbItemKind *const kind = pb_item_kind(item->name);
        if (!twin || isnan(item->value - twin->value) || !kind ||
            !(PB_ONLY(kind->procedure) & NOT_BY_METER) || item->at_most)
            continue;
        distance = fmax(distance, 2 * fabs(item->value - twin->value) / pb_item_usual_drift(item));
        items++;
    }
    *figures = 2 * difference.bright + difference.dark + (items + 1) / 2;
    return *figures > 0 ? distance : INFINITY;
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
        const guint known = serials->len;
        int agreeing = 0;
        const double distance =
            compare_runs(i > 0 ? latest->pdata[i - 1] : run, earlier, &agreeing);
        const bool was_seen_twice =
            i + 1 < latest->len && compare_runs(earlier, latest->pdata[i + 1], &(int){0}) <= 1;
        if (!(distance <= (was_seen_twice ? LENIENCE : 1)))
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
