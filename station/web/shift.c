#include "station/web/shift.h"

#include "limits/library.h"
#include "reports/store/line.h"
#include "station/bench/readiness.h"
#include "station/engine/dead_panel.h"
#include "station/line/serial.h"
#include "station/web/overruling.h"

void pb_shift_clear(PbShift *shift) {
    g_clear_pointer(&shift->tally, pb_tally_free);
    g_clear_pointer(&shift->latest, pb_run_free);
    pb_lot_clear(&shift->lot);
    g_clear_pointer(&shift->engine, pb_engine_free);
    g_clear_pointer(&shift->model, pb_model_free);
    json_decref(shift->fields);
}

bool pb_shift_prepare(PbShift *shift, PbStation *station, PbStore *store, const PbJob *common,
                      const json_t *fields, GError **error) {
    const json_t *const kept = shift->fields = json_deep_copy(fields);
    PbJob job = *common;
    job.account = NULL; /* the server's says nothing of who is at the page */
    job.model = shift->model = pb_library_find(pb_order_field(kept, "model"), NULL, error);
    job.lot = pb_order_field(kept, "lot");
    job.operator_name = pb_order_field(kept, "operator");
    if (!job.model ||
        !pb_plan_choose(job.model, pb_order_field(kept, "plan"), pb_order_field(kept, "only"),
                        &job.plan, error) ||
        !pb_bench_check_patterns(station, job.model, &job.plan, error))
        return false;
    shift->engine = pb_engine_new(station, store, &job, NULL);
    shift->lot = pb_lot_make(shift->engine);
    return true;
}

/* With no lot, the tally is of this sitting alone and cannot be read back. */
bool pb_shift_update_tally(PbShift *shift, GError **error) {
    int64_t records = 0;
    if (!pb_store_record_count(shift->engine->store, &records, error))
        return false;
    if (shift->tally && (records == shift->records || !shift->engine->job.lot))
        return true;
    PbTally *const tally = pb_tally_new(shift->engine, error);
    if (!tally)
        return false;
    g_clear_pointer(&shift->tally, pb_tally_free);
    shift->tally = tally;
    shift->records = records;
    return true;
}

/* Takes the run over. */
static void add_run(PbShift *shift, PbRun *run) {
    g_clear_pointer(&shift->latest, pb_run_free);
    shift->latest = run;
    shift->records += run != NULL;
    if (run)
        pb_tally_add(shift->tally, run);
}

static PbRun *test_as_allowed(PbEngine *engine, const PbOverruling *overruling, GError **error) {
    const PbJob job = engine->job;
    const char *const given_name = pb_order_field(overruling->fields, "operator");
    const char *const name = given_name ? given_name : job.operator_name;
    engine->job.operator_name = name ? name : overruling->supervisor;
    engine->job.only_failed = json_object_get(overruling->fields, "failed_only") != NULL;
    engine->job.supervisor = overruling->supervisor;
    engine->job.reason = pb_overruling_reason(overruling);
    PbRun *const run = pb_engine_test(engine, pb_order_field(overruling->fields, "serial"), error);
    engine->job = job;
    return run;
}

/* A retest that needs a reason or a supervisor asks for them, where there is somebody to ask. */
static PbRun *test_with_reason(PbEngine *engine, PbOrderQueue *queue, const json_t *fields,
                               GError **error) {
    g_auto(PbOverruling) overruling = {0};
    if (!pb_scan_check_against_job(pb_order_field(fields, "serial"), &engine->job,
                                   &engine->bench.station->rules, error) ||
        !pb_overruling_begin(&overruling, engine->store, queue, fields, error))
        return NULL;
    g_autoptr(GError) fault = NULL;
    PbRun *const run = test_as_allowed(engine, &overruling, &fault);
    if (!pb_error_is(fault, PB_ERROR_NEEDS_REASON))
        return run || pb_pass_on(error, &fault) ? run : NULL;
    /* Its remedy is for the command line. */
    g_autofree char *objection =
        g_strdup_printf("%.*s.", pb_cause_length(fault->message), fault->message);
    const bool has_name = engine->job.operator_name || pb_order_field(fields, "operator") ||
                          overruling.needs_supervisor;
    if (!has_name || !pb_overruling_ask_reason(&overruling, objection)) {
        g_set_error_literal(error, PB_ERROR, PB_ERROR_NEEDS_REASON, objection);
        return NULL;
    }
    return pb_overruling_authorize(&overruling, objection, error)
               ? test_as_allowed(engine, &overruling, error)
               : NULL;
}

const PbRun *pb_shift_test(PbShift *shift, PbOrderQueue *queue, const json_t *fields,
                           GError **error) {
    PbEngine *const engine = shift->engine;
    /* A job that was refused meanwhile may have left the generator with its own model. */
    const bool is_ready =
        pb_bench_check_patterns(engine->bench.station, shift->model, &engine->job.plan, error);
    add_run(shift, is_ready ? test_with_reason(engine, queue, fields, error) : NULL);
    return shift->latest;
}

bool pb_shift_confirm_dead(PbShift *shift, const json_t *fields, GError **error) {
    const PbRun *const dark = shift->latest;
    const char *const given_name = pb_order_field(fields, "operator");
    const char *const name = given_name ? given_name : shift->engine->job.operator_name;
    if (!dark || !pb_run_saw_no_light(dark) ||
        g_ascii_strcasecmp(dark->serial, pb_order_field(fields, "serial")) != 0)
        return pb_fail(error, PB_ERROR_REFUSED,
                       "only a panel whose test has just seen no light can be confirmed as dead "
                       "here. Test it first, or use panelbench reject.");
    if (!name)
        return pb_fail(error, PB_ERROR_INPUT,
                       "a dead panel goes on record with a name. Give the job an operator.");
    PbRun *const run = pb_engine_confirm_dead(shift->engine, dark, name, error);
    if (run)
        add_run(shift, run);
    return run != NULL;
}

bool pb_shift_rack(const PbShift *shift, const char *scan, GError **error) {
    const PbJob *const job = &shift->engine->job;
    const PbRules *const rules = &shift->engine->bench.station->rules;
    g_autofree char *serial = pb_serial_from_scan(scan, job->model, rules, error);
    return serial && pb_scan_check_against_job(scan, job, rules, error) &&
           pb_store_rack_add(shift->engine->store, serial, job->model, error);
}
