#include "station/web/status.h"

#include "reports/records/run_notes.h"
#include "reports/store/line.h"
#include "reports/store/transfer.h"
#include "station/bench/readiness.h"
#include "station/engine/dead_panel.h"
#include "station/line/golden.h"
#include "station/line/rack.h"
#include "station/line/supervisors.h"
#include "station/web/worst_point.h"

#include <math.h>

static const char *state_of(const PbDevice *device, const PbEngine *engine, const char *fault) {
    g_autofree char *name = pb_device_name(device);
    if (pb_device_is_manual(device))
        return "manual";
    if (engine && !engine->bench.in_use[device->role])
        return "unused";
    if (fault && strstr(fault, name))
        return "fault";
    return device->is_open ? "ready" : "closed";
}

static json_t *list_instruments(const PbStation *station, const PbEngine *engine,
                                const char *fault) {
    json_t *const instruments = json_array();
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++) {
        const PbDevice *const device = station->devices[role];
        if (!device)
            continue;
        json_t *const json = pb_device_to_json(device);
        json_object_update_new(
            json,
            json_pack("{ss ss? ss}", "state", state_of(device, engine, fault), "calibration_due",
                      station->rules.calibration_due[role], "calibration",
                      PB_CALIBRATION_STATE_NAMES[pb_calibration_state(&station->rules, role)]));
        json_array_append_new(instruments, json);
    }
    return instruments;
}

static bool list_golden(const PbStation *station, PbStore *store, const PbEngine *engine,
                        json_t *list, GError **error) {
    g_autoptr(GArray) entries =
        pb_store_golden(store, station->name, engine ? engine->job.model->name : NULL, error);
    for (guint i = 0; entries && i < entries->len; i++) {
        const PbGoldenEntry *const entry = &g_array_index(entries, PbGoldenEntry, i);
        PbGoldenState state;
        if (!pb_golden_state(store, station, entry, &state, error))
            return false;
        g_autofree char *obstacle = state.obstacle;
        json_array_append_new(
            list, json_pack("{ss ss sf ss?}", "serial", entry->serial, "known",
                            state.is_good ? "good" : "bad", "hours_left",
                            pb_round(station->rules.golden_every_hours - state.hours, 1),
                            "obstacle", obstacle));
    }
    return entries != NULL;
}

static bool list_rack(const PbRules *rules, PbStore *store, json_t *list, GError **error) {
    g_autoptr(GArray) rack = pb_store_rack(store, NULL, error);
    for (guint i = 0; rack && i < rack->len; i++) {
        const PbRacked *const racked = &g_array_index(rack, PbRacked, i);
        const PbRackTime time = pb_rack_time(rules, racked);
        json_array_append_new(
            list, json_pack("{ss ss sf sf ss?}", "serial", racked->serial, "lit", racked->lit,
                            "warmup_min", racked->warmup_min, "clock_step_s",
                            time.doubt ? 0 : round(pb_utc_seconds_since(racked->lit) - time.lit_s),
                            "doubt", time.doubt));
    }
    return rack != NULL;
}

static bool list_supervisors(PbStore *store, json_t *list, GError **error) {
    g_autoptr(GArray) all = pb_store_supervisors(store, NULL, error);
    for (guint i = 0; all && i < all->len; i++)
        json_array_append_new(list, json_string(g_array_index(all, PbSupervisor, i).name));
    return all != NULL;
}

json_t *pb_status_of_bench(const PbStation *station, PbStore *store, const PbEngine *engine,
                           const char *fault) {
    json_t *const golden = json_array();
    json_t *const rack = json_array();
    json_t *const supervisors = json_array();
    g_autoptr(GError) error = NULL;
    json_t *const plants = list_golden(station, store, engine, golden, &error) &&
                                   list_rack(&station->rules, store, rack, &error) &&
                                   list_supervisors(store, supervisors, &error)
                               ? pb_store_backlog(store, &error)
                               : NULL;
    return json_pack("{s{ss sb sb} so so so so so ss?}", "station", "name", station->name,
                     "simulated", pb_station_is_simulated(station), "has_rack",
                     station->rules.warmup == PB_WARMUP_RACK, "instruments",
                     list_instruments(station, engine, fault), "golden", golden, "rack", rack,
                     "supervisors", supervisors, "plants", plants ? plants : json_array(),
                     "store_error", error ? error->message : NULL);
}

static json_t *list_places(const GArray *schedule) {
    const PbTask *const tasks = &g_array_index(schedule, PbTask, 0);
    json_t *const places = json_array();
    for (guint i = 0; i < schedule->len; i++) {
        const PbPlace *const place = &tasks[i].what.place;
        bool is_new = !tasks[i].skipped && !tasks[i].what.is_witness;
        for (guint j = 0; j < i; j++)
            is_new &= tasks[j].skipped || tasks[j].what.is_witness ||
                      !pb_place_same_spot(place, &tasks[j].what.place);
        if (is_new)
            json_array_append_new(
                places, json_pack("{ss sf sf}", "name", place->name, "x", place->x, "y", place->y));
    }
    return places;
}

/* So that the operator learns it before the first placement, and not after the last. */
static json_t *list_unmeasurable(const PbEngine *engine) {
    json_t *const list = json_array();
    g_autoptr(GArray) shortfalls =
        pb_bench_shortfalls(engine->bench.station, engine->job.model, &engine->job.plan);
    for (guint i = 0; i < shortfalls->len; i++) {
        const PbShortfall *const shortfall = &g_array_index(shortfalls, PbShortfall, i);
        json_array_append_new(
            list, json_pack("{ss ss}", "item", shortfall->item, "why", shortfall->reason));
    }
    return list;
}

json_t *pb_status_of_job(const PbEngine *engine, const char *model_key) {
    const PbJob *const job = &engine->job;
    g_autofree char *procedures = pb_procedures_text(job->plan.procedures);
    return json_pack("{ss ss? ss? ss ss ss ss sb sf sf so so}", "procedures", procedures,
                     "operator", job->operator_name, "lot", job->lot, "model_key", model_key,
                     "model", job->model->name, "revision", job->model->revision, "plan",
                     job->plan.name, "partial", job->plan.partial, "width_mm", job->model->width_mm,
                     "height_mm", job->model->height_mm, "places", list_places(engine->schedule),
                     "unmeasurable", list_unmeasurable(engine));
}

json_t *pb_status_of_progress(const PbProgress *progress) {
    const PbAcquisition *const next = progress->next;
    json_t *const json = json_pack("{ss sI sI ss so sn so}", "serial", progress->serial, "done",
                                   (json_int_t)progress->done, "total", (json_int_t)progress->total,
                                   "activity", progress->activity, "warmup_left_s",
                                   pb_json_number(ceil(progress->warmup_left_s)), "next",
                                   "readings", pb_readings_to_json(progress->readings));
    if (next)
        json_object_set_new(json, "next",
                            json_pack("{ss ss ss sf sf sf sf}", "instrument", progress->role,
                                      "pattern", next->pattern.name, "position", next->place.name,
                                      "x", next->place.x, "y", next->place.y, "theta_deg",
                                      next->place.theta_deg, "phi_deg", next->place.phi_deg));
    return json;
}

json_t *pb_status_of_run(const PbRun *run, const PbModel *model) {
    json_t *const json = pb_run_to_json_with_readings(run);
    json_t *const shown = json_array();
    for (guint i = 0; i < run->items->len; i++) {
        const PbItem *const item = &g_array_index(run->items, PbItem, i);
        const PbItemTexts texts = pb_item_texts(item);
        if (item->verdict != PB_ITEM_PASS && item->verdict != PB_ITEM_INFO &&
            (item->verdict < PB_ITEM_ERROR || run->verdict == PB_INCOMPLETE))
            json_array_append_new(
                shown, json_pack("{ss ss ss ss ss ss}", "item", item->name, "value",
                                 texts.value.text, "unit", item->unit, "min", texts.min.text, "max",
                                 texts.max.text, "verdict", PB_ITEM_VERDICT_NAMES[item->verdict]));
    }
    g_autoptr(GPtrArray) caveats = pb_run_caveats(run);
    json_object_update_new(json, json_pack("{sb so so so}", "no_light", pb_run_saw_no_light(run),
                                           "caveats", pb_json_strings(caveats), "not_passed", shown,
                                           "worst_points", pb_worst_points(run, model)));
    return json;
}
