#include "reports/units/amend.h"

#include "common/clock.h"
#include "common/text/text.h"
#include "reports/store/sql.h"

enum { SHORTEST_ID = 8 };

/* It comes after the run's other amendments, whatever the clock says. */
static void add_amendment(PbStore *store, PbAmendmentKind kind, const char *run_id, const char *lot,
                          const PbSignature *signature) {
    g_autofree char *id = g_uuid_string_random();
    g_autofree char *now = pb_utc_now();
    pb_sql_run(store,
               "INSERT INTO amendments (tick, run_id, id, kind, lot, made, operator, account, "
               "reason) VALUES (max(?1, coalesce((SELECT max(tick) + 1 FROM amendments WHERE "
               "run_id = ?2), 0)), ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)",
               "ltttttttt", (int64_t)g_get_real_time(), run_id, id, PB_AMENDMENT_NAMES[kind], lot,
               now, signature->by, signature->account, signature->reason);
}

static PbRun *find_run(PbStore *store, const char *id, GError **error) {
    g_autofree char *start = g_ascii_strdown(id, -1);
    PbRows rows = pb_sql_query(store,
                               "SELECT count(*), min(id) FROM runs WHERE id >= ?1 AND id < ?1 || "
                               "'~' AND verdict IS NOT NULL",
                               "t", start);
    const bool is_found =
        strlen(id) >= SHORTEST_ID && pb_rows_next(&rows) && pb_rows_integer(&rows) == 1;
    g_autofree char *whole = is_found ? g_strdup(pb_rows_text(&rows)) : NULL;
    pb_rows_clear(&rows);
    if (!pb_sql_finish(store, error))
        return NULL;
    if (whole)
        return pb_store_run(store, whole, PB_WITH_ITEMS, error);
    g_autofree char *excerpt = pb_text_excerpt(id);
    g_set_error(error, PB_ERROR, PB_ERROR_INPUT,
                "\"%s\" is not the id of one finished run in %s. panelbench show SERIAL prints the "
                "ids of a unit's runs.",
                excerpt, store->path);
    return NULL;
}

static bool check_voidable(const PbRun *run, GError **error) {
    if (run->is_void)
        return pb_fail(error, PB_ERROR_INPUT, "that run of %s is void already.", run->serial);
    return run->purpose == PB_FOR_PRODUCTION || run->purpose == PB_FOR_GAUGE_STUDY ||
           pb_fail(error, PB_ERROR_INPUT,
                   "that run is a check of the bench, which cannot be made void. Test %s again, or "
                   "see panelbench golden.",
                   run->serial);
}

PbRun *pb_amend_void(PbStore *store, const char *id, const PbSignature *signature, GError **error) {
    g_autoptr(PbRun) run = find_run(store, id, error);
    if (!run || !check_voidable(run, error))
        return NULL;
    pb_sql_script(store, store->backend->begin_durably);
    add_amendment(store, PB_VOID, run->id, NULL, signature);
    return pb_sql_finish(store, error) ? pb_store_run(store, run->id, PB_WITH_ITEMS, error) : NULL;
}

bool pb_amend_move(PbStore *store, const char *serial, const char *from_lot, const char *to_lot,
                   const PbSignature *signature, size_t *count, GError **error) {
    if (g_strcmp0(from_lot, to_lot) == 0)
        return pb_fail(error, PB_ERROR_INPUT, "the old lot and the new lot are the same.");
    g_autoptr(GPtrArray) runs = pb_store_runs(
        store, &(PbFilter){.serial = serial, .with_void = true}, PB_WITHOUT_ITEMS, error);
    if (!runs)
        return false;
    const char *elsewhere = NULL;
    *count = 0;
    pb_sql_script(store, store->backend->begin_durably);
    for (guint i = 0; i < runs->len; i++) {
        const PbRun *const run = runs->pdata[i];
        if (g_strcmp0(run->lot, from_lot) == 0) {
            add_amendment(store, PB_MOVE, run->id, to_lot, signature);
            ++*count;
        } else {
            elsewhere = run->lot ? run->lot : "(none)";
        }
    }
    if (!pb_sql_finish(store, error))
        return false;
    g_autofree char *excerpt = pb_text_excerpt(serial);
    if (!elsewhere && *count == 0)
        return pb_fail(error, PB_ERROR_INPUT, "%s has no run of \"%s\". Check the serial and --db.",
                       store->path, excerpt);
    return *count > 0 ||
           pb_fail(error, PB_ERROR_INPUT, "%s has no run in lot %s. Its latest is in lot %s.",
                   excerpt, from_lot ? from_lot : "(none)", elsewhere);
}
