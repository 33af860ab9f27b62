#include "station/web/worker.h"

#include "common/text/text.h"
#include "limits/library.h"
#include "reports/store/line.h"
#include "station/web/overruling.h"
#include "station/web/shift.h"
#include "station/web/status.h"

static const double REFRESH_S = 1;

typedef struct {
    PbUi ui;
    PbWorkerSetup at;
    PbShift shift;
    char *fault;     /* the bench's latest; NULL after a sound run */
    bool is_stopped; /* by a rule of the lot, until someone resumes */
    int64_t refresh_us;
} Worker;

static json_t *bench_status(Worker *worker) {
    worker->refresh_us = g_get_monotonic_time() + (int64_t)(REFRESH_S * G_USEC_PER_SEC);
    return pb_status_of_bench(worker->at.station, worker->at.store, worker->shift.engine,
                              worker->fault);
}

static void show_progress(PbUi *ui, const PbProgress *progress) {
    Worker *const worker = (Worker *)ui;
    json_t *const changes =
        json_pack("{so sn sn}", "unit", pb_status_of_progress(progress), "result", "refusal");
    if (progress->done == 1)
        g_clear_pointer(&worker->fault, g_free);
    if (progress->done == 1 ||
        (progress->warmup_left_s > 0 && g_get_monotonic_time() > worker->refresh_us))
        json_object_update_new(changes, bench_status(worker));
    pb_shared_state_update(worker->at.shared, changes);
}

static bool ask(PbUi *ui, const PbQuestion *question, GError **error) {
    static const char *const KINDS[] = {
        [PB_ASK_LOAD_PANEL] = "load_panel", [PB_ASK_CLOSE_PROBE] = "close_probe",
        [PB_ASK_OPEN_PROBE] = "open_probe", [PB_ASK_PLACE_PROBE] = "place_probe",
        [PB_ASK_AIM_PROBE] = "aim_probe",   [PB_ASK_SHOW_PATTERN] = "show_pattern",
        [PB_ASK_LIGHT_OFF] = "light_off",   [PB_ASK_LIGHT_ON] = "light_on",
        [PB_ASK_MEND_FAULT] = "mend_fault"};
    g_autoptr(json_t) answer =
        pb_order_queue_ask(((Worker *)ui)->at.queue, KINDS[question->kind], question->text);
    return answer || pb_fail(error, PB_ERROR_ABORTED, "the operator gave up.");
}

static void set_fault(Worker *worker, const char *message) {
    g_free(worker->fault);
    worker->fault = g_strdup(message);
}

bool pb_worker_setup_allows_model(const PbWorkerSetup *setup, const char *model, GError **error) {
    return !pb_library_is_path(model) || g_strcmp0(model, setup->model_file) == 0 ||
           pb_fail(
               error, PB_ERROR_INPUT,
               "a model is chosen by name here. Install its file, or give it to serve --model.");
}

/* A bench that cannot be opened still gets its job: the first unit then says what is wrong. */
static bool start_job(Worker *worker, const PbOrder *order, json_t *changes, GError **error) {
    const char *const model = pb_order_field(order->fields, "model");
    g_auto(PbShift) shift = {0};
    if (!pb_worker_setup_allows_model(&worker->at, model, error) ||
        !pb_shift_prepare(&shift, worker->at.station, worker->at.store, &worker->at.standing,
                          order->fields, error))
        return false;
    g_autoptr(GError) fault = NULL;
    set_fault(worker, pb_engine_open(shift.engine, &fault) ? NULL : fault->message);
    if (!pb_shift_update_tally(&shift, error) ||
        !pb_store_keep_job(worker->at.store, worker->at.station->name, shift.fields, error))
        return false;
    const PbShift old = worker->shift;
    worker->shift = shift;
    shift = old;
    json_object_update_new(
        changes, json_pack("{so sn so?}", "job", pb_status_of_job(worker->shift.engine, model),
                           "result", "refusal", fault ? pb_error_to_json(fault) : NULL));
    return true;
}

static void show_result(const PbShift *shift, json_t *outcome, json_t *changes) {
    json_object_set_new(outcome, "run", pb_run_to_json(shift->latest));
    json_object_update_new(changes, json_pack("{so so}", "result",
                                              pb_status_of_run(shift->latest, shift->model), "lot",
                                              pb_tally_to_json(shift->tally)));
}

static bool test_unit(Worker *worker, const PbOrder *order, json_t *outcome, json_t *changes,
                      GError **error) {
    const PbRun *const run = pb_shift_test(&worker->shift, worker->at.queue, order->fields, error);
    if (!run)
        return false;
    set_fault(worker, run->error);
    show_result(&worker->shift, outcome, changes);
    g_autoptr(GError) stop = NULL;
    if (!pb_lot_count(&worker->shift.lot, run, &stop)) {
        stop->message[strcspn(stop->message, ";")] = '\0';
        worker->is_stopped = true;
        json_object_set_new(changes, "stopped", json_string(stop->message));
        /* The run is stored, so its verdict is shown whatever becomes of this. */
        g_autoptr(GError) fault = NULL;
        if (!pb_store_stop_line(worker->at.store, worker->at.station->name, stop->message, &fault))
            set_fault(worker, fault->message);
    }
    return true;
}

/* Choosing a job resumes too, except where that would get round the supervisors. */
static bool resume(Worker *worker, const PbOrder *order, json_t *changes, GError **error) {
    PbShift *const shift = &worker->shift;
    g_auto(PbOverruling) overruling = {0};
    json_object_set_new(changes, "lot", pb_tally_to_json(shift->tally));
    if (!pb_overruling_begin(&overruling, worker->at.store, worker->at.queue, order->fields, error))
        return false;
    if (overruling.needs_supervisor && (order->kind == PB_ORDER_JOB || !worker->is_stopped))
        return true;
    if (!pb_overruling_authorize(&overruling, "The line is stopped.", error))
        return false;
    const PbAuthor author = {.name = overruling.supervisor ? overruling.supervisor
                                                           : shift->engine->job.operator_name};
    if (worker->is_stopped &&
        !pb_store_resume_line(worker->at.store, worker->at.station->name, author, error))
        return false;
    pb_lot_clear(&shift->lot);
    shift->lot = pb_lot_make(shift->engine);
    worker->is_stopped = false;
    json_object_set_new(changes, "stopped", json_null());
    return true;
}

/* A restart resumes nothing: a service that is restarted by itself has checked no bench. */
static bool start_first_job(Worker *worker, const PbOrder *order, json_t *changes, GError **error) {
    g_autofree char *cause = NULL;
    if (!pb_store_line_stop(worker->at.store, worker->at.station->name, &cause, error) ||
        !start_job(worker, order, changes, error))
        return false;
    worker->is_stopped = cause != NULL;
    json_object_update_new(
        changes,
        json_pack("{so ss?}", "lot", pb_tally_to_json(worker->shift.tally), "stopped", cause));
    return true;
}

static bool carry_out(Worker *worker, const PbOrder *order, json_t *outcome, json_t *changes,
                      GError **error) {
    if (order->kind == PB_ORDER_JOB && !worker->shift.engine)
        return start_first_job(worker, order, changes, error);
    if (order->kind == PB_ORDER_JOB && !start_job(worker, order, changes, error))
        return false;
    if (!worker->shift.engine)
        return pb_fail(error, PB_ERROR_BLOCKED,
                       "there is no job yet. Choose the operator, lot and model first.");
    if (order->kind == PB_ORDER_RACK)
        return pb_shift_rack(&worker->shift, pb_order_field(order->fields, "serial"), error);
    if (order->kind == PB_ORDER_REJECT) {
        const bool is_rejected = pb_shift_confirm_dead(&worker->shift, order->fields, error);
        if (is_rejected)
            show_result(&worker->shift, outcome, changes);
        return is_rejected;
    }
    if (order->kind != PB_ORDER_UNIT)
        return resume(worker, order, changes, error);
    return worker->is_stopped ? pb_fail(error, PB_ERROR_BLOCKED,
                                        "the line is stopped. Check the bench, and resume.")
                              : test_unit(worker, order, outcome, changes, error);
}

static void serve_order(Worker *worker, const PbOrder *order) {
    json_t *const outcome = json_object();
    json_t *const changes = json_pack("{sn sn}", "unit", "refusal");
    g_autoptr(GError) error = NULL;
    if (!carry_out(worker, order, outcome, changes, &error)) {
        json_object_update_new(outcome, pb_error_to_json(error));
        json_object_set_new(changes, "refusal",
                            order->kind == PB_ORDER_JOB || (order->kind == PB_ORDER_REJECT &&
                                                            pb_error_is(error, PB_ERROR_REFUSED))
                                ? json_null()
                                : pb_error_to_json(error));
    }
    /* The last unit's PASS must not stand for one that was turned away. */
    if (error && order->kind == PB_ORDER_UNIT)
        json_object_set_new(changes, "result", json_null());
    json_object_update_new(changes, bench_status(worker));
    pb_order_queue_finish(worker->at.queue, outcome, changes, error || worker->fault);
}

static void deliver(const Worker *worker) {
    g_autoptr(GError) fault = NULL;
    if (worker->shift.engine && worker->shift.engine->next_delivery_us <= g_get_monotonic_time())
        pb_shared_state_update(worker->at.shared,
                               json_pack("{so?}", "undelivered",
                                         pb_engine_deliver(worker->shift.engine, &fault)
                                             ? NULL
                                             : pb_error_to_json(fault)));
}

/* If the store cannot be read, the bench's status says so. */
static void refresh(Worker *worker) {
    json_t *const changes = bench_status(worker);
    if (worker->shift.engine && pb_shift_update_tally(&worker->shift, NULL))
        json_object_set_new(changes, "lot", pb_tally_to_json(worker->shift.tally));
    pb_shared_state_update(worker->at.shared, changes);
}

static void *work(void *data) {
    g_autofree Worker *worker = data;
    for (const PbOrder *order = NULL; pb_order_queue_take(worker->at.queue, REFRESH_S, &order);) {
        if (order) {
            serve_order(worker, order);
            deliver(worker);
        } else {
            refresh(worker);
        }
    }
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++)
        if (worker->at.station->devices[role])
            pb_device_close(worker->at.station->devices[role]);
    pb_shift_clear(&worker->shift);
    g_free(worker->fault);
    return NULL;
}

GThread *pb_worker_start(const PbWorkerSetup *setup) {
    Worker *const worker = g_new(Worker, 1);
    *worker = (Worker){{show_progress, ask}, .at = *setup};
    setup->station->context.ui = &worker->ui;
    setup->station->context.clock.stop = pb_order_queue_stop_flag(setup->queue);
    pb_shared_state_update(setup->shared, json_pack("{sn sn sn sn sn sn sn}", "job", "lot", "unit",
                                                    "result", "refusal", "stopped", "undelivered"));
    pb_shared_state_update(setup->shared, bench_status(worker));
    return g_thread_new("bench", work, worker);
}
