#include "station/uncertainty/sensitivity.h"

#include "station/procedures/evaluation.h"

#include <math.h>

/* As shares of a figure. Equal readings would make a highest or a lowest depend on all of them at
 * once, so the copies are first set apart, by more than the step. */
static const double STEP = 1e-6;
static const double SEPARATION = 3e-6;

double *pb_reading_part_in(PbReading *reading, PbReadingPart part) {
    double *const parts[] = {&reading->light.luminance_cd_m2, &reading->light.xy.x,
                             &reading->light.xy.y, &reading->value};
    return parts[part];
}

double pb_reading_part(const PbReading *reading, PbReadingPart part) {
    PbReading copy = *reading;
    return (part == PB_PART_VALUE) == (reading->what.kind == PB_READ_LIGHT)
               ? NAN
               : *pb_reading_part_in(&copy, part);
}

static bool may_count(const PbReading *reading, PbProcedureId procedure) {
    return reading->state == PB_READING_TAKEN &&
           (!reading->role || (reading->what.wanted_by & PB_ONLY(procedure)));
}

static double size_of(double figure) {
    return fmax(fabs(figure), 1e-4);
}

static double measure(const PbItemSpec *spec, PbEvidence *trial) {
    const PbItem item = pb_item_measure(spec, trial);
    return isnan(item.value) ? NAN : item.unrounded;
}

GArray *pb_item_sensitivities(const PbItemSpec *spec, const PbEvidence *evidence) {
    const guint count = evidence->readings->len;
    g_autofree PbReading *copies = g_new0(PbReading, count);
    g_autoptr(GPtrArray) originals = g_ptr_array_new();
    g_autoptr(GPtrArray) readings = g_ptr_array_new();
    for (guint i = 0; i < count; i++) {
        const PbReading *const reading = evidence->readings->pdata[i];
        if (!may_count(reading, spec->kind.procedure))
            continue;
        PbReading *const copy = &copies[readings->len];
        g_ptr_array_add(originals, evidence->readings->pdata[i]);
        *copy = *reading;
        for (PbReadingPart part = 0; part < PB_PART_COUNT; part++)
            *pb_reading_part_in(copy, part) +=
                SEPARATION * (readings->len % 128) * size_of(*pb_reading_part_in(copy, part));
        g_ptr_array_add(readings, copy);
    }
    g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
    g_auto(PbEvidence) trial = {.model = evidence->model,
                                .readings = readings,
                                .warnings = warnings,
                                .strings = evidence->strings};
    const double base = measure(spec, &trial);
    GArray *const found = g_array_new(FALSE, FALSE, sizeof(PbSensitivity));
    for (guint i = 0; i < readings->len * PB_PART_COUNT; i++) {
        PbSensitivity sensitivity = {originals->pdata[i / PB_PART_COUNT], i % PB_PART_COUNT, 0};
        if (isnan(pb_reading_part(sensitivity.reading, sensitivity.part)))
            continue;
        double *const figure = pb_reading_part_in(&copies[i / PB_PART_COUNT], sensitivity.part);
        const double kept = *figure;
        *figure += STEP * size_of(kept);
        sensitivity.coefficient = (measure(spec, &trial) - base) / (*figure - kept);
        *figure = kept;
        if (sensitivity.coefficient != 0)
            g_array_append_val(found, sensitivity);
    }
    return found;
}
