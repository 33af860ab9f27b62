#include "station/engine/confirmation.h"

#include "limits/drift.h"
#include "station/procedures/evaluation.h"

#include <math.h>

/* More than noise, or a probe placed anew by hand, can do to a reading. */
static const double FAR_SHARE = 0.1;
static const double FAR_CD_M2 = 0.1;

/* A failing item, and the readings that decide it. */
typedef struct {
    const PbItemSpec *spec;
    PbItem first;
    GPtrArray *readings; /* the run's */
} Failure;

static void failure_clear(void *failure) {
    g_ptr_array_unref(((Failure *)failure)->readings);
}

static bool fails(const PbModel *model, const PbItem *item) {
    return item->verdict == PB_ITEM_FAIL ||
           (item->verdict == PB_ITEM_MARGINAL && !model->marginal_passes);
}

/* An item on other readings, with nothing said on the run. */
static PbItem measure_aside(const PbItemSpec *spec, const PbEvidence *evidence,
                            const GPtrArray *readings) {
    g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
    g_auto(PbEvidence) aside = *evidence;
    aside.readings = readings;
    aside.warnings = warnings;
    aside.analyses = NULL;
    return pb_item_measure(spec, &aside);
}

/* Whether the item moves when the reading does. So a uniformity is decided by its darkest and its
 * brightest point, whatever the procedure. */
static bool decides(const PbItemSpec *spec, const PbEvidence *evidence, PbReading *reading) {
    PbItemSpec precise = *spec;
    precise.kind.decimals = 9;
    const PbReading kept = *reading;
    const double before = measure_aside(&precise, evidence, evidence->readings).value;
    reading->light.luminance_cd_m2 *= 1 + 1e-5;
    reading->light.xy = (PbChromaticity){kept.light.xy.x + 1e-6, kept.light.xy.y + 2e-6};
    reading->value *= 1 + 1e-5;
    const double after = measure_aside(&precise, evidence, evidence->readings).value;
    *reading = kept;
    return !(after == before);
}

static bool is_of(const PbReading *reading, const PbItemSpec *spec) {
    return reading->state == PB_READING_TAKEN &&
           (reading->what.wanted_by & PB_ONLY(spec->kind.procedure));
}

static GPtrArray *find_deciding(const PbItemSpec *spec, const PbEvidence *evidence) {
    const GPtrArray *const all = evidence->readings;
    GPtrArray *deciding = g_ptr_array_new();
    for (guint i = 0; i < all->len; i++)
        if (is_of(all->pdata[i], spec) && ((const PbReading *)all->pdata[i])->waveform)
            g_ptr_array_add(deciding, all->pdata[i]);
    const bool has_records = deciding->len > 0;
    for (guint i = 0; !has_records && i < all->len; i++)
        if (is_of(all->pdata[i], spec) && decides(spec, evidence, all->pdata[i]))
            g_ptr_array_add(deciding, all->pdata[i]);
    const bool has_none = deciding->len == 0;
    for (guint i = 0; has_none && i < all->len; i++)
        if (is_of(all->pdata[i], spec))
            g_ptr_array_add(deciding, all->pdata[i]);
    return deciding;
}

static GArray *find_failures(const PbRun *run, const PbEvidence *evidence) {
    GArray *failures = g_array_new(FALSE, FALSE, sizeof(Failure));
    g_array_set_clear_func(failures, failure_clear);
    for (guint i = 0; i < run->items->len; i++) {
        const PbItem *const item = &g_array_index(run->items, PbItem, i);
        const PbItemSpec *const spec = pb_model_item(evidence->model, item->name);
        if (fails(evidence->model, item))
            g_array_append_vals(failures, &(Failure){spec, *item, find_deciding(spec, evidence)},
                                1);
    }
    return failures;
}

static bool repeat_readings(PbPass *pass, const GArray *failures, GError **error) {
    PbBench *const bench = pass->bench;
    g_auto(PbNeeds) needs = pb_needs_of(bench->station, bench->model);
    needs.with_witnesses = true;
    for (guint i = 0; i < failures->len; i++) {
        const Failure *const failure = &g_array_index(failures, Failure, i);
        needs.procedure = failure->spec->kind.procedure;
        for (guint j = 0; j < failure->readings->len; j++)
            pb_needs_add(&needs, ((const PbReading *)failure->readings->pdata[j])->what);
    }
    g_autoptr(GArray) schedule = pb_schedule_needs(bench->station, &needs);
    for (guint i = 0; i < schedule->len; i++) {
        pb_bench_report(bench, (PbProgress){.done = bench->task_count,
                                            .total = bench->task_count,
                                            .activity = "confirming a failure"});
        if (!pb_pass_take_proved(pass, &g_array_index(schedule, PbTask, i), error))
            return false;
    }
    return pb_pass_close(pass, error);
}

static const PbReading *repeat_of(const PbPass *pass, const PbReading *reading) {
    for (size_t i = 0; i < pb_pass_count(pass); i++) {
        const PbReading *const repeat = pb_pass_reading(pass, i);
        if (repeat->state == PB_READING_REPEAT && repeat->role == reading->role &&
            pb_acquisition_equal(&repeat->what, &reading->what))
            return repeat;
    }
    return NULL;
}

/* A reading that is far from its repeat was of a wrong picture or place, and those that were not
 * repeated may be too. */
static bool check_repeats(const PbPass *pass, const Failure *failure, GError **error) {
    for (guint i = 0; i < failure->readings->len; i++) {
        const PbReading *const first = failure->readings->pdata[i];
        const PbReading *const repeat = repeat_of(pass, first);
        const double cd_m2[] = {first->light.luminance_cd_m2,
                                repeat ? repeat->light.luminance_cd_m2 : NAN};
        if (!(fabs(cd_m2[0] - cd_m2[1]) > FAR_SHARE * fmax(cd_m2[0], cd_m2[1]) + FAR_CD_M2))
            continue;
        g_autofree char *what = pb_acquisition_describe(&first->what);
        return pb_pass_accuse(
            pass,
            PB_SUSPECTS(PB_ROLE_PATTERN, PB_ROLE_STAGE,
                        pb_reading_is_by(first, PB_ROLE_METER) ? PB_ROLE_METER
                                                               : PB_ROLE_SECOND_METER),
            error,
            "%s read %s cd/m2, but its repeat gave %s. One of these missed a request, or the panel "
            "is not steady. Check the bench and the panel's cables, and test it again.",
            what, pb_cd_m2_text(cd_m2[0]).text, pb_cd_m2_text(cd_m2[1]).text);
    }
    return true;
}

/* The item with each repeat in the place of its first reading. */
static PbItem measure_again(const PbPass *pass, const Failure *failure,
                            const PbEvidence *evidence) {
    g_autoptr(GPtrArray) readings = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < pass->first; i++) {
        const PbReading *const reading = evidence->readings->pdata[i];
        const PbReading *const repeat =
            g_ptr_array_find(failure->readings, reading, NULL) ? repeat_of(pass, reading) : NULL;
        PbReading *const copy = g_memdup2(repeat ? repeat : reading, sizeof *copy);
        copy->what = reading->what;
        copy->state = reading->state;
        g_ptr_array_add(readings, copy);
    }
    return measure_aside(failure->spec, evidence, readings);
}

static void withdraw(const PbPass *pass, const Failure *failure, const PbItem *second,
                     GPtrArray *confirmed) {
    const PbItem *const first = &failure->first;
    const bool by_detector = ((const PbReading *)failure->readings->pdata[0])->waveform != NULL;
    const PbRole sensor = by_detector                                      ? PB_ROLE_WAVEFORM
                          : failure->spec->kind.procedure == PB_ELECTRICAL ? PB_ROLE_SUPPLY
                                                                           : PB_ROLE_METER;
    g_autoptr(GError) finding = NULL;
    pb_pass_accuse(pass, PB_SUSPECTS(sensor, PB_ROLE_PATTERN, PB_ROLE_STAGE), &finding,
                   "%s failed at %s, but its repeat gave %s. One of these missed a request, the "
                   "meter is too noisy for this limit, or the panel is not steady. Check the bench "
                   "and the panel's cables, and test it again.",
                   first->name, pb_fixed(first->value, first->decimals).text,
                   isnan(second->value) ? "no value"
                                        : pb_fixed(second->value, first->decimals).text);
    for (guint i = 0; i < failure->readings->len; i++)
        if (!g_ptr_array_find(confirmed, failure->readings->pdata[i], NULL))
            pb_reading_mark(failure->readings->pdata[i], PB_READING_FAULT, finding->message);
}

bool pb_confirm_failures(const PbPass *first_pass, PbEvidence *evidence, GError **error) {
    PbRun *const run = first_pass->bench->run;
    g_autoptr(GArray) failures = find_failures(run, evidence);
    if (failures->len == 0)
        return true;
    PbPass pass = pb_pass_begin(first_pass->bench, true, first_pass->is_waived);
    if (!repeat_readings(&pass, failures, error))
        return false;
    for (guint i = 0; i < failures->len; i++)
        if (!check_repeats(&pass, &g_array_index(failures, Failure, i), error))
            return false;
    g_autofree PbItem *seconds = g_new(PbItem, failures->len);
    g_autoptr(GPtrArray) confirmed =
        g_ptr_array_new(); /* readings that another item's repeat bears out */
    for (guint i = 0; i < failures->len; i++) {
        seconds[i] = measure_again(&pass, &g_array_index(failures, Failure, i), evidence);
        if (fails(evidence->model, &seconds[i]))
            g_ptr_array_extend(confirmed, g_array_index(failures, Failure, i).readings, NULL, NULL);
    }
    for (guint i = 0; i < failures->len; i++) {
        const Failure *const failure = &g_array_index(failures, Failure, i);
        const PbItem *const first = &failure->first;
        const PbConfirmation confirmation = {first->name, first->value, seconds[i].value,
                                             first->decimals};
        g_array_append_val(run->facts.proofs.confirmations, confirmation);
        if (!fails(evidence->model, &seconds[i]) &&
            !(fabs(seconds[i].value - first->value) <= pb_item_usual_drift(first)))
            withdraw(&pass, failure, &seconds[i], confirmed);
    }
    return true;
}
