#include "reports/store/ticks.h"

/* Clocks that are in step differ by less, and so do a run's start and its tick. */
static const int64_t SLACK_US = 10 * G_TIME_SPAN_MINUTE;
/* Room for the runs that follow a failure which is placed just before the next trusted time. */
static const int64_t ROOM_US = 500;

typedef struct {
    const char *id, *unit;
    int64_t tick, started_us;
    bool is_corrected; /* then both times are the correction */
    bool has_passed, is_trusted;
} Entry;

static Entry *entry_at(const GArray *entries, guint index) {
    return &g_array_index(entries, Entry, index);
}

/* From SQLite's Julian days, to the millisecond that `started` has. */
#define STARTED_US "CAST(round((julianday(started) - 2440587.5) * 86400000) AS INTEGER) * 1000"

static bool has_doubts(PbStore *store, int64_t after_seq, int64_t now_us) {
    return pb_sql_run(store,
                      "SELECT 1 FROM runs WHERE seq > ?1 AND (tick > ?2 + ?3 OR tick > " STARTED_US
                      " + ?3 OR id IN (SELECT run_id FROM corrected_ticks)) LIMIT 1",
                      "lll", after_seq, now_us, SLACK_US);
}

static GArray *read_entries(PbStore *store, int64_t after_seq, GStringChunk *strings) {
    GArray *const entries = g_array_new(FALSE, FALSE, sizeof(Entry));
    g_auto(PbRows) rows = pb_sql_query(
        store,
        "SELECT id, serial_key, coalesce(c.tick, runs.tick), coalesce(c.tick, " STARTED_US
        "), c.tick IS NOT NULL, verdict IS 'PASS' FROM runs LEFT JOIN corrected_ticks c ON run_id "
        "= id WHERE seq > ? AND verdict IS NOT NULL ORDER BY 3, id",
        "l", after_seq);
    while (pb_rows_next(&rows)) {
        Entry entry = {.id = g_string_chunk_insert(strings, pb_rows_text(&rows))};
        entry.unit = g_string_chunk_insert_const(strings, pb_rows_text(&rows));
        entry.tick = pb_rows_integer(&rows);
        entry.started_us = pb_rows_integer(&rows);
        entry.is_corrected = pb_rows_integer(&rows);
        entry.has_passed = pb_rows_integer(&rows);
        g_array_append_val(entries, entry);
    }
    return entries;
}

/* The dates to trust are the most that can all be true: the longest sequence that never goes back
 * and never lies in the future. Where no two agree, that is the first. */
static void mark_trusted(GArray *entries, int64_t now_us) {
    g_autofree guint *ends =
        g_new0(guint, entries->len + 1); /* of the best sequence of each length */
    g_autofree guint *before = g_new0(guint, entries->len + 1);
    guint longest = 0;
    guint first = 0;
    for (guint i = 0; i < entries->len; i++) {
        const int64_t time_us = entry_at(entries, i)->started_us;
        if (time_us > now_us + SLACK_US)
            continue;
        first = longest == 0 ? i : first;
        guint low = 0;
        for (guint high = longest; low < high;) {
            const guint middle = (low + high) / 2;
            if (entry_at(entries, ends[middle])->started_us <= time_us)
                low = middle + 1;
            else
                high = middle;
        }
        before[i] = low > 0 ? ends[low - 1] : 0;
        ends[low] = i;
        longest = MAX(longest, low + 1);
    }
    for (guint at = longest > 1 ? ends[longest - 1] : first; longest > 0;
         longest--, at = before[at])
        entry_at(entries, at)->is_trusted = true;
}

/* A run with a wrong date was made between two trusted times. A pass goes to the earliest of that
 * span and anything else to the latest, so that the doubt can never clear a failure. */
static int64_t true_tick(const Entry *entry, int64_t earliest_us, int64_t latest_us) {
    if (entry->is_corrected)
        return entry->tick;
    if (entry->started_us >= earliest_us - SLACK_US && entry->started_us <= latest_us + SLACK_US)
        return entry->tick > entry->started_us + SLACK_US ? entry->started_us : entry->tick;
    return entry->has_passed ? earliest_us + 1 : MAX(latest_us - ROOM_US, earliest_us + 1);
}

static void add_corrections(GArray *entries, int64_t now_us, json_t *corrections) {
    g_autoptr(GHashTable) latest_of_unit = g_hash_table_new(NULL, NULL);
    int64_t earliest_us = 0;
    for (guint i = 0, next = 0; i < entries->len; i++) {
        Entry *const entry = entry_at(entries, i);
        while (next < entries->len && (next < i || !entry_at(entries, next)->is_trusted))
            next++;
        const Entry *const previous = g_hash_table_lookup(latest_of_unit, entry->unit);
        int64_t tick = true_tick(
            entry, earliest_us, next < entries->len ? entry_at(entries, next)->started_us : now_us);
        if (previous && !entry->is_corrected)
            tick = MAX(tick, previous->tick + 1);
        if (tick != entry->tick || entry->is_corrected)
            json_object_set_new(corrections, entry->id, json_integer(tick));
        entry->tick = tick;
        earliest_us = entry->is_trusted ? tick : earliest_us;
        g_hash_table_insert(latest_of_unit, (void *)entry->unit, entry);
    }
}

json_t *pb_ticks_correct(PbStore *store, int64_t after_seq, int64_t now_us) {
    enum { CONTEXT_RUNS = 1000 };
    json_t *const corrections = json_object();
    if (!has_doubts(store, after_seq, now_us))
        return corrections;
    g_autoptr(GStringChunk) strings = g_string_chunk_new(4096);
    g_autoptr(GArray) entries = read_entries(store, after_seq - CONTEXT_RUNS, strings);
    mark_trusted(entries, now_us);
    add_corrections(entries, now_us, corrections);
    return corrections;
}

void pb_ticks_save(PbStore *store, json_t *corrections) {
    if (json_object_size(corrections) == 0)
        return;
    g_autofree char *text = pb_json_text(corrections);
    g_autofree char *sql = g_strconcat(
        "INSERT INTO corrected_ticks SELECT key, CAST(value AS bigint) FROM ",
        store->backend->json_members, " WHERE true ORDER BY key ON CONFLICT DO NOTHING", NULL);
    pb_sql_script(store, store->backend->begin_durably);
    pb_sql_run(store, sql, "t", text);
}
