#include "station/uncertainty/bounds.h"

#include "station/procedures/doubt.h"
#include "station/procedures/evaluation.h"
#include "station/uncertainty/sensitivity.h"

#include <math.h>

/* Copies of the readings that one item needs, on which it is measured again. */
typedef struct {
    const PbItemSpec *spec;
    PbEvidence evidence;
    GPtrArray *originals, *copies;
    double low, high; /* of all values so far */
} Trial;

bool pb_reading_is_bound(const PbReading *reading) {
    return reading->state == PB_READING_REPEAT && !reading->role;
}

static bool bounds_it(const PbReading *bound, const PbReading *reading) {
    return pb_reading_is_bound(bound) && pb_acquisition_equal(&bound->what, &reading->what) &&
           g_str_equal(bound->what.place.name, reading->what.place.name);
}

static void copy_needed_readings(const PbEvidence *evidence, Trial *trial) {
    g_auto(PbNeeds) needs = {.model = evidence->model,
                             .wanted = g_array_new(FALSE, FALSE, sizeof(PbAcquisition))};
    pb_item_declare(trial->spec, &needs);
    for (guint i = 0; i < needs.wanted->len; i++) {
        PbReading *const reading =
            pb_readings_find(evidence->readings, &g_array_index(needs.wanted, PbAcquisition, i));
        if (!reading || reading->what.kind != PB_READ_LIGHT ||
            g_ptr_array_find(trial->originals, reading, NULL))
            continue;
        g_ptr_array_add(trial->originals, reading);
        g_ptr_array_add(trial->copies, g_memdup2(reading, sizeof *reading));
    }
}

static double measure(Trial *trial) {
    const PbItem item = pb_item_measure(trial->spec, &trial->evidence);
    const double value = isnan(item.value) ? NAN : item.unrounded;
    trial->low = fmin(trial->low, value);
    trial->high = fmax(trial->high, value);
    return value;
}

/* Moves one figure after the other to the bound that takes the item furthest up, for a `direction`
 * of 1, or down. Returns the remark of the bound that moved it most, or NULL. */
static const char *push(Trial *trial, const GPtrArray *readings, int direction) {
    for (guint i = 0; i < trial->copies->len; i++)
        *(PbReading *)trial->copies->pdata[i] = *(const PbReading *)trial->originals->pdata[i];
    double reached = measure(trial);
    double largest_gain = 0;
    const char *remark = NULL;
    for (guint i = 0; i < readings->len; i++) {
        const PbReading *const bound = readings->pdata[i];
        for (guint j = 0; pb_reading_is_bound(bound) && j < trial->copies->len; j++) {
            PbReading *const copy = trial->copies->pdata[j];
            for (PbReadingPart part = 0; part < PB_PART_VALUE && bounds_it(bound, copy); part++) {
                double *const figure = pb_reading_part_in(copy, part);
                const double kept = *figure;
                *figure = pb_reading_part(bound, part);
                const double gain = direction * (measure(trial) - reached);
                *figure = gain >= 0 ? *figure : kept;
                reached += direction * fmax(gain, 0);
                remark = gain > largest_gain ? bound->remark : remark;
                largest_gain = fmax(gain, largest_gain);
            }
        }
    }
    return remark;
}

static bool has_bounds(const GPtrArray *readings) {
    for (guint i = 0; i < readings->len; i++)
        if (pb_reading_is_bound(readings->pdata[i]))
            return true;
    return false;
}

void pb_item_check_bounds(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    if (item->verdict >= PB_ITEM_INFO || isnan(item->value) || !has_bounds(evidence->readings))
        return;
    g_autoptr(GPtrArray) originals = g_ptr_array_new();
    g_autoptr(GPtrArray) copies = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
    Trial trial = {.spec = spec,
                   .evidence = {.model = evidence->model,
                                .readings = copies,
                                .warnings = warnings,
                                .strings = evidence->strings},
                   .originals = originals,
                   .copies = copies,
                   .low = item->value,
                   .high = item->value};
    copy_needed_readings(evidence, &trial);
    for (int direction = -1; direction <= 1; direction += 2) {
        const char *const remark = push(&trial, evidence->readings, direction);
        if (!remark || item->verdict == PB_ITEM_ERROR ||
            pb_item_verdict_holds(item, trial.low, trial.high))
            continue;
        pb_item_doubt(evidence, item, trial.low, trial.high,
                      pb_evidence_text(evidence, "the verdict on %s is open, because %s",
                                       item->name, remark));
        item->uncertainty = NAN;
    }
    pb_evidence_clear(&trial.evidence);
}
