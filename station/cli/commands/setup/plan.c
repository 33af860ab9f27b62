#include "station/bench/cycle.h"
#include "station/cli/commands/setup/commands.h"
#include "station/cli/session.h"
#include "station/cli/text_table.h"

typedef struct {
    int readings, records, witnesses, places, rate_changes;
} Totals;

static Totals add_up(const GArray *schedule) {
    const PbTask *const tasks = &g_array_index(schedule, PbTask, 0);
    Totals totals = {0};
    for (guint i = 0; i < schedule->len; i++) {
        if (tasks[i].skipped)
            continue;
        bool is_new_place = true;
        for (guint j = 0; j < i; j++)
            is_new_place &=
                tasks[j].skipped || !pb_place_equal(&tasks[i].what.place, &tasks[j].what.place);
        totals.places += is_new_place;
        totals.witnesses += tasks[i].what.is_witness;
        totals.readings += !tasks[i].what.is_witness && tasks[i].role <= PB_ROLE_SECOND_METER;
        totals.records += !tasks[i].what.is_witness && tasks[i].role == PB_ROLE_WAVEFORM;
        totals.rate_changes +=
            i > 0 && !tasks[i - 1].skipped &&
            tasks[i].what.pattern.refresh_hz != tasks[i - 1].what.pattern.refresh_hz;
    }
    return totals;
}

static void add_step(const PbTask *task, double end_s, PbTextTable *table, json_t *steps) {
    const PbAcquisition *const what = &task->what;
    g_autofree char *description = pb_acquisition_describe(what);
    g_autofree char *procedures = pb_procedures_text(what->wanted_by);
    pb_text_table_row(table, task->skipped ? "-" : pb_fixed(end_s, 2).text, description,
                      PB_ROLE_NAMES[task->role], pb_short(what->pattern.refresh_hz).text,
                      pb_fixed(task->x_mm, 1).text, pb_fixed(task->y_mm, 1).text,
                      task->skipped      ? task->skipped
                      : what->is_witness ? "proof of the bench"
                                         : procedures);
    json_array_append_new(
        steps,
        json_pack("{ss ss ss ss so sf sf sf ss* sb}", "kind", PB_READ_KIND_NAMES[what->kind],
                  "pattern", what->pattern.name, "position", what->place.name, "instrument",
                  PB_ROLE_NAMES[task->role], "refresh_hz", pb_json_number(what->pattern.refresh_hz),
                  "x_mm", pb_round(task->x_mm, 2), "y_mm", pb_round(task->y_mm, 2), "end_s",
                  pb_round(end_s, 3), "skipped", task->skipped, "witness", what->is_witness));
}

bool pb_command_plan(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    if (!pb_session_prepare(&session, invocation, error))
        return false;
    g_autoptr(GArray) schedule =
        pb_schedule_plan(session.station, session.model, &session.job.plan);
    g_autofree double *ends_s = g_new(double, schedule->len);
    const double cycle_s = pb_cycle_expected_s(session.station, session.model, schedule, ends_s);
    const Totals totals = add_up(schedule);
    g_autoptr(PbTextTable) table = pb_text_table_new("rllrrrl");
    g_autoptr(json_t) steps = json_array();
    pb_text_table_row(table, "s", "reading", "by", "Hz", "x mm", "y mm", "for");
    for (guint i = 0; i < schedule->len; i++)
        add_step(&g_array_index(schedule, PbTask, i), ends_s[i], table, steps);
    if (pb_invocation_has(invocation, "json")) {
        pb_print_json(
            json_pack("{ss ss si si si si sf sO si}", "model", session.model->name, "plan",
                      session.job.plan.name, "readings", totals.readings, "records", totals.records,
                      "places", totals.places, "refresh_changes", totals.rate_changes, "cycle_s",
                      pb_round(cycle_s, 2), "steps", steps, "witnesses", totals.witnesses));
        return true;
    }
    pb_text_table_print(table, stdout, "");
    printf("\n%d readings and %d detector records at %d places; changes of refresh rate: %d.\n"
           "The bench is proved by %d more of them, and by a patch and white at the end.\n"
           "Expected cycle on %s: %s s%s, without loading, zeroing and warm-up.\n",
           totals.readings, totals.records, totals.places, totals.rate_changes, totals.witnesses,
           session.station->name, pb_fixed(cycle_s, 1).text,
           session.station->devices[PB_ROLE_SUPPLY] ? " with the power sequence" : "");
    return true;
}
