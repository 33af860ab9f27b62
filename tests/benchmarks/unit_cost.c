/* The program's own time for a unit, beside a bare durable SQLite transaction of the same rows. The
 * stores go in TMPDIR, which must be on the kind of disk that is in question. */
#include "reports/store/sqlite.h"
#include "tests/support/fixtures.h"

#include <stdio.h>

enum { UNITS = 400 };

static const char *const TABLES[] = {"runs", "items", "readings", "traces"};

typedef struct {
    PbLink link;
    PbLink *inner;
    int64_t *simulator_us;
} Timer;

/* An emulator does all its work as it is written to. */
static bool write_timed(PbLink *link, const char *bytes, size_t size, int64_t deadline_us,
                        GError **error) {
    Timer *self = (Timer *)link;
    int64_t start_us = g_get_monotonic_time();
    bool written = self->inner->write(self->inner, bytes, size, deadline_us, error);
    *self->simulator_us += g_get_monotonic_time() - start_us;
    return written;
}

static bool read_through(PbLink *link, GString *into, int64_t deadline_us, GError **error) {
    return ((Timer *)link)->inner->read(((Timer *)link)->inner, into, deadline_us, error);
}

static void close_through(PbLink *link) {
    ((Timer *)link)->inner->close(((Timer *)link)->inner);
    g_free(link);
}

static PbLink *time_link(PbLink *link, const PbDevice *device, void *simulator_us) {
    Timer *self = g_new(Timer, 1);
    *self = (Timer){{write_timed, read_through, close_through, link->clock}, link, simulator_us};
    return &self->link;
}

/* The engine also has the simulator make each panel. */
static int64_t making_us(const Rig *rig) {
    int64_t start_us = g_get_monotonic_time();
    pb_simulation_load(&rig->station->simulation, rig->model, "A", 1, rig->station->context.scene);
    return g_get_monotonic_time() - start_us;
}

/* A row is its table's statement and the values for it. */
static void fetch_rows(sqlite3 *from, sqlite3_stmt **inserts, int seq, GPtrArray *rows) {
    for (size_t table = 0; table < G_N_ELEMENTS(TABLES); table++) {
        g_autofree char *sql = g_strdup_printf("SELECT * FROM %s WHERE %s = %d", TABLES[table],
                                               table ? "run" : "seq", seq);
        sqlite3_stmt *select = NULL;
        sqlite3_prepare_v2(from, sql, -1, &select, NULL);
        while (sqlite3_step(select) == SQLITE_ROW) {
            g_ptr_array_add(rows, inserts[table]);
            /* Generated columns come last, and are not inserted. */
            for (int i = 0; i < sqlite3_bind_parameter_count(inserts[table]); i++)
                g_ptr_array_add(rows, sqlite3_value_dup(sqlite3_column_value(select, i)));
        }
        sqlite3_finalize(select);
    }
}

static int64_t insert_us(sqlite3 *into, GPtrArray *rows) {
    int64_t start_us = g_get_monotonic_time();
    sqlite3_exec(into, "BEGIN", NULL, NULL, NULL);
    for (guint at = 0; at < rows->len;) {
        sqlite3_stmt *insert = rows->pdata[at++];
        for (int i = 1; i <= sqlite3_bind_parameter_count(insert); i++) {
            sqlite3_bind_value(insert, i, rows->pdata[at]);
            sqlite3_value_free(rows->pdata[at++]);
        }
        g_assert(sqlite3_step(insert) == SQLITE_DONE);
        sqlite3_reset(insert);
    }
    g_assert(sqlite3_exec(into, "COMMIT", NULL, NULL, NULL) == SQLITE_OK);
    return g_get_monotonic_time() - start_us;
}

static sqlite3_stmt *prepare_insert(PbStore *store, const char *table) {
    g_autoptr(GString) sql = g_string_new(NULL);
    g_string_printf(sql, "INSERT INTO %s VALUES (?", table);
    for (int64_t i = pb_sql_run(store, "SELECT count(*) FROM pragma_table_info(?)", "t", table);
         i > 1; i--)
        g_string_append(sql, ",?");
    sqlite3_stmt *insert = NULL;
    sqlite3_prepare_v2(pb_sqlite_db(store), g_string_append(sql, ")")->str, -1, &insert, NULL);
    return insert;
}

static void compare(const char *title, const char *only) {
    g_autoptr(Rig) rig = rig_new(NULL, shipped_model("M215HW03"), only);
    g_autofree char *path = g_build_filename(rig->folder, "bare.db", NULL);
    g_autoptr(PbStore) bare = pb_store_open(path, PB_STORE_CREATE, NULL);
    sqlite3_stmt *inserts[G_N_ELEMENTS(TABLES)];
    for (size_t i = 0; i < G_N_ELEMENTS(TABLES); i++)
        inserts[i] = prepare_insert(bare, TABLES[i]);
    int64_t simulator_us = 0;
    int64_t whole_us = 0;
    int64_t bare_us = 0;
    rig->station->context.wrap_link = time_link;
    rig->station->context.wrap_data = &simulator_us;
    for (int unit = 1; unit <= UNITS; unit++) {
        int64_t start_us = g_get_monotonic_time();
        pb_run_free(rig_test(rig, pb_short(unit).text));
        whole_us += g_get_monotonic_time() - start_us;
        simulator_us += making_us(rig);
        g_autoptr(GPtrArray) rows = g_ptr_array_new();
        fetch_rows(pb_sqlite_db(rig->store), inserts, unit, rows);
        bare_us += insert_us(pb_sqlite_db(bare), rows);
    }
    printf("%s: own %.2f ms, bare transaction %.2f ms, ratio %.1f (the simulator took %.2f ms)\n",
           title, (double)(whole_us - simulator_us) / UNITS / 1000, (double)bare_us / UNITS / 1000,
           (double)(whole_us - simulator_us) / (double)bare_us,
           (double)simulator_us / UNITS / 1000);
    for (size_t i = 0; i < G_N_ELEMENTS(TABLES); i++)
        sqlite3_finalize(inserts[i]);
}

int main(void) {
    compare("production plan", NULL);
    compare("without waveforms", "luminance,uniformity,contrast,color,crosstalk");
}
